#include "common/io/subjects.hpp"

#include <algorithm>
#include <cmath>

#include "common/format/limits.hpp"
#include "common/io/blank_mask.hpp"
#include "common/io/late_face.hpp"
#include "common/io/ranking.hpp"

namespace homcert {
namespace {

void require_shape(const std::vector<size_t>& shape, size_t pixels) {
  if (shape.size() != 2 && shape.size() != 3) throw InputError("an array has two or three axes");
  limits::require(pixels, limits::pixels, "pixels");
  size_t product = 1;
  for (const size_t side : shape) {
    if (side == 0) throw InputError("an array has at least one pixel along each axis");
    limits::require(side, limits::side, "pixels along an axis");
    product = std::min(product * side, pixels + 1);
  }
  if (product != pixels) throw InputError("the shape does not fit the number of pixels");
}

template <class T>
Mask nonzero_pixels(std::span<const T> samples, const std::vector<size_t>& shape) {
  Mask mask = blank_mask(shape);
  const size_t width = mask.width();
  for (size_t row = 0; row < mask.rows(); ++row) {
    const std::span<uint64_t> words = mask.row(row);
    for (size_t x = 0; x < width; ++x) {
      const T value = samples[row * width + x];
      words[x / 64] |= uint64_t{value < T{0} || value > T{0}} << (x % 64);
    }
  }
  return mask;
}

Matrix by_columns(std::vector<Triplet> entries, uint64_t rows, uint64_t columns) {
  const auto place = [](const Triplet& entry) { return std::pair(entry.column, entry.row); };
  std::ranges::sort(entries, {}, place);
  if (std::ranges::adjacent_find(entries, {}, place) != entries.end()) {
    throw InputError("a matrix lists a position twice");
  }
  Matrix matrix;
  for (const Triplet& entry : entries) {
    if (entry.row >= rows || entry.column >= columns) {
      throw InputError("a matrix has an entry outside its cells");
    }
    if (entry.value == 0) continue;
    while (matrix.width() < entry.column) matrix.end_column();
    matrix.add(static_cast<Index>(entry.row), entry.value);
  }
  if (matrix.entries() > 0) matrix.end_column();
  return matrix;
}

Filtration levels_of_cells(const std::vector<std::vector<double>>& lists) {
  std::vector<std::vector<Level>> levels;
  for (const std::vector<double>& list : lists) {
    for (const double level : list) {
      if (std::isnan(level) || level == -HUGE_VAL)
        throw InputError("a level is finite, or +inf for a cell that never enters");
    }
    levels.emplace_back(list.begin(), list.end());
  }
  return listed_levels(levels);
}

}  // namespace

Subject array_subject(const Samples& samples, const std::vector<size_t>& shape, Connectivity connectivity,
                      std::optional<Order> order) {
  require_shape(shape, std::visit([](auto values) { return values.size(); }, samples));
  Subject subject{.kind = ComplexKind::cubical, .mask = {.shape = shape}, .connectivity = connectivity};
  if (order) {
    subject.filtration = sample_levels(samples, *order);
  } else {
    subject.mask = std::visit([&](auto values) { return nonzero_pixels(values, shape); }, samples);
  }
  return subject;
}

Subject facets_subject(const Simplices& facets) {
  Subject subject{.kind = ComplexKind::simplicial};
  for (std::vector<uint64_t> vertices : facets) {
    std::ranges::sort(vertices);
    if (vertices.empty() || std::ranges::adjacent_find(vertices) != vertices.end()) {
      throw InputError("a facet needs at least one vertex, and none twice");
    }
    limits::require(vertices.back(), limits::cells - 1, "the number of a vertex");
    for (const uint64_t vertex : vertices) subject.facets.add(static_cast<Index>(vertex), 1);
    subject.facets.end_column();
  }
  return subject;
}

Subject matrices_subject(const Cells& cells, Triplets d) {
  if (d.size() + 1 != cells.size()) throw InputError("there must be one matrix fewer than degrees");
  limits::require(cells.size(), limits::degrees, "degrees");
  for (const uint64_t count : cells) limits::require(count, limits::cells, "cells in a degree");
  Subject subject{.kind = ComplexKind::matrices, .matrices = {cells, {}}};
  for (size_t k = 0; k < d.size(); ++k) {
    subject.matrices.d.push_back(by_columns(std::move(d[k]), cells[k], cells[k + 1]));
  }
  return subject;
}

Subject filtered_simplices(const Simplices& simplices, const std::vector<double>& levels) {
  if (levels.size() != simplices.size()) throw InputError("there must be one level for each simplex");
  Subject subject = facets_subject(simplices);
  const Filtration& filtration = subject.filtration.emplace(levels_of_cells({levels}));
  if (const std::optional<LateFace> late = find_late_face(subject.facets, filtration.ranks[0])) {
    throw InputError("simplex " + std::to_string(late->simplex) + " enters before simplex " +
                     std::to_string(late->face) + ", which is a face of it or the same again (counted from 0)");
  }
  return subject;
}

Subject filtered_matrices(const std::vector<std::vector<double>>& levels, const Triplets& d) {
  Cells cells;
  for (const std::vector<double>& degree : levels) cells.push_back(degree.size());
  Subject subject = matrices_subject(cells, d);
  subject.filtration = levels_of_cells(levels);
  for (size_t k = 0; k < d.size(); ++k) {
    for (const auto& [face, cell, value] : d[k]) {
      if (value == 0 || levels[k][face] <= levels[k + 1][cell]) continue;
      throw InputError("cell " + std::to_string(cell) + " of degree " + std::to_string(k + 1) +
                       " enters before its face " + std::to_string(face) + " (counted from 0)");
    }
  }
  return subject;
}

}  // namespace homcert
