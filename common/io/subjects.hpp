// Subjects from a caller's own data, which get the scrutiny that files get. These throw InputError or LimitError.
#pragma once

#include "common/format/certificate.hpp"
#include "common/image/image.hpp"

namespace homcert {

using Simplices = std::vector<std::vector<uint64_t>>;

struct Triplet {
  uint64_t row, column;
  int64_t value;
};
using Triplets = std::vector<std::vector<Triplet>>;  // [k] maps degree k + 1 to degree k

// Cubical. With an order, each pixel enters at its own value. Without one, all but 0 and NaN is foreground.
Subject array_subject(const Samples& samples, const std::vector<size_t>& shape, Connectivity connectivity,
                      std::optional<Order> order);

Subject facets_subject(const Simplices& facets);
Subject matrices_subject(const Cells& cells, Triplets d);

// Low levels enter first, and +inf never does.
Subject filtered_simplices(const Simplices& simplices, const std::vector<double>& levels);
Subject filtered_matrices(const std::vector<std::vector<double>>& levels, const Triplets& d);

}  // namespace homcert
