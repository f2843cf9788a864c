#pragma once

#include <cstddef>

namespace homcert::solver {

enum class StepForm { automatic, explicit_maps, compact };
enum class FieldChoice { automatic, romero_sergeraert };

struct Options {
  StepForm form = StepForm::automatic;
  FieldChoice field = FieldChoice::automatic;
  size_t threads = 1;  // the steps do not depend on it
};

}  // namespace homcert::solver
