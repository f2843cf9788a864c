// The solver as a library: link homcert::solver. What it finds is a claim, until homcert::check or
// homcert-check has verified the certificate.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace homcert {
inline namespace v1 {

struct SolveOptions {
  std::string ring = "Z2";         // "Z", or Z and a prime
  bool face_connectivity = false;  // pixels of an array join only along sides, not at corners
  bool explicit_steps = false;     // write f, g and h however large they are
  bool plain = false;              // the certificate is JSON, not compressed
  size_t threads = 1;              // 0 is all cores
};

struct Solution {
  std::string certificate;                        // the bytes of a certificate file
  std::vector<uint64_t> betti;                    // by degree, from 0
  std::vector<std::vector<std::string>> torsion;  // likewise, in decimal
};

struct MatrixEntry {
  uint64_t row = 0;  // both from 0
  uint64_t column = 0;
  int64_t value = 0;
};

// These throw std::runtime_error for input that is invalid or too large.

// `shape` is {height, width} or {depth, height, width}, in C order. All but 0 is foreground.
Solution solve_array(std::span<const uint8_t> pixels, const std::vector<size_t>& shape,
                     const SolveOptions& options = {});

// Each facet lists its vertices, in any order.
Solution solve_facets(const std::vector<std::vector<uint64_t>>& facets, const SolveOptions& options = {});

// `cells` counts the cells in each degree, and d[k] maps degree k + 1 to degree k.
Solution solve_matrices(const std::vector<uint64_t>& cells, const std::vector<std::vector<MatrixEntry>>& d,
                        const SolveOptions& options = {});

}  // namespace v1
}  // namespace homcert
