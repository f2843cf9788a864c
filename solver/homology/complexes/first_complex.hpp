#pragma once

#include "common/io/loaded_certificate.hpp"
#include "solver/homology/algebra/ring.hpp"

namespace homcert::solver {

// The complex that a certificate starts from, with reduced values. Throws InputError for matrices
// that are no complex over the ring.
ChainComplex first_complex(const Ring& ring, const Subject& subject, size_t threads = 1);

// Every cell of the grid is in a filtered complex.
Mask whole_box(const std::vector<size_t>& shape);

// The same certificate, with its complex written as matrices and the sweep as pairs. What tied it
// to an image or to source files is left out. A barcode keeps its levels, with a rank for each cell.
Certificate with_matrices(Certificate certificate);

}  // namespace homcert::solver
