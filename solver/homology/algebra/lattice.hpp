// Unimodular changes of basis over Z, recorded together with their inverses as they are made.
#pragma once

#include <gmpxx.h>

#include <vector>

#include "common/format/matrix.hpp"

namespace homcert::solver::lattice {

struct Term {
  Index index;
  mpz_class value;
};
using Vector = std::vector<Term>;  // by ascending index, without zeros
using Vectors = std::vector<Vector>;

Vectors unit_vectors(size_t count);
Vectors transposed(const Vectors& vectors, size_t length);

// x += factor y
void add_multiple(Vector& x, const mpz_class& factor, const Vector& y);

// The matrix [a b; c d], of determinant 1.
struct Rotation {
  mpz_class a, b, c, d;
};

// The rotation that takes (x, y) to (their gcd, 0).
Rotation euclid(const mpz_class& x, const mpz_class& y);

// Rotates two vectors of a basis, and those of its dual basis to match.
void rotate_dual(Vectors& along, Vectors& against, Index x, Index y, const Rotation& rotation);

// The rows, or the columns, of a matrix. Each operation on them is repeated on `along`, and its
// inverse transpose on `against`. If those two start as dual bases, they stay so.
struct Lines {
  Vectors& lines;
  Vectors& along;
  Vectors& against;

  // line x += factor line y
  void add(Index x, const mpz_class& factor, Index y);
  // (x, y) becomes (a x + b y, c x + d y)
  void rotate(Index x, Index y, const Rotation& rotation);
};

// Brings the lines to Hermite's form, up to signs: each starts later than the one before it, and
// where one starts, the others are at most half its size. Lines that were zero are not touched.
void hermite_form(Lines lines, size_t length);

}  // namespace homcert::solver::lattice
