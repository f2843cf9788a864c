// Estimates, from above, of the units of work that the checker spends on its rules (spec, section 9).
//
// The default limit follows the size of the file, so that a small file cannot demand hours. But a regular image
// compresses to almost nothing, and a matrix that fills in takes long whatever its size. From these estimates the
// writer knows when a certificate must be padded. One that is too low costs a verdict, and never makes a false one.
#pragma once

#include "solver/homology/algebra/ring.hpp"

namespace homcert::solver {

// To pass over an image's pixels, whatever they hold. Nothing for other subjects.
uint64_t work_on_pixels(const Subject& subject);

// To build the whole first complex, and multiply out dd.
uint64_t work_on_first(const Ring& ring, const Subject& subject, const ChainComplex& first);

// To build the complex that a sweep leaves. For a mask, this covers the scan too.
uint64_t work_on_swept(const Subject& subject, const Cells& cells);

// To pass over these cells in a step. That covers the flows of a graph, and no others.
uint64_t work_on_cells(const Cells& cells);

// To pass over the complex, and multiply out the identities of an explicit step.
uint64_t work_on_explicit(const Ring& ring, const ChainComplex& before, const Step& step, bool is_barcode = false);

// Of one product of an entry of each. It is 1 while machine words suffice.
uint64_t price_of_product(const Ring& ring, const Matrix& one, const Matrix& other);

// To label this many objects for a table.
uint64_t work_on_objects(uint64_t objects);

}  // namespace homcert::solver
