// What the sweep leaves of a filtered image (spec, section 11.5), without the grid's matrices.
#pragma once

#include "solver/homology/persistence/part.hpp"

namespace homcert::solver {

struct PartedComplex {
  std::vector<Layer> layers;
  std::vector<std::unique_ptr<Part>> parts;  // parts[k] is between layers[k] and layers[k + 1]
};

PartedComplex swept_grid(const Ring& ring, const Subject& subject, size_t max_degree, size_t threads);

}  // namespace homcert::solver
