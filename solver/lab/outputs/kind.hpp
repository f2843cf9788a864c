// The kinds of file that homcert writes, and how each is known again by its content.
#pragma once

#include <string>

namespace homcert::outputs {

enum class Kind {
  certificate,
  recipe,
  report,
  tuning_report,
  objects,  // or peaks
  bars,
  labels,
  matrix,
  levels,
  summary,
  roi_table,
  index,
  batch_record,
  manifest,
  comparison,
  plane,
};

// Such as "a certificate".
const char* name_of(Kind kind);

// Whether this or an earlier release could have written this regular file as one of that kind. In doubt it could not.
bool is_of_kind(const std::string& path, Kind kind);

}  // namespace homcert::outputs
