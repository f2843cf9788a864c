#include "solver/homology/complexes/grid_runs.hpp"

#include <algorithm>

namespace homcert::solver {

GridRuns::GridRuns(const Mask& mask, Connectivity connectivity)
    : milestones_(mask.dimension()), runs_(mask.dimension() + 1), points_(mask.dimension() + 1) {
  const Grid grid(mask, connectivity);
  for (const uint64_t count : grid.cells()) limits::require(count, limits::cells, "cells in a degree");
  limits::require(grid.lines(), limits::entries, "lines of cells");
  lines_y_ = grid.lines_y();
  of_lines_.reserve(grid.lines());
  for (size_t line = 0; line < grid.lines(); ++line) add_runs(grid, line, connectivity == Connectivity::full);
  for (size_t k = 0; k < milestones_.size(); ++k) {
    for (const Index spans_x : {0, 1}) {
      std::vector<Index>& milestones = milestones_[k][spans_x];
      for (Index run = 0; run < runs_[k].size(); ++run) {
        while (milestones.size() * cells_per_milestone < cells_before(k, run + 1, spans_x)) milestones.push_back(run);
      }
    }
  }
}

void GridRuns::add_runs(const Grid& grid, size_t line, bool full) {
  std::vector<Run>& runs = runs_[degree_of(line)];
  Index& points = points_[degree_of(line)];
  const auto before = static_cast<Index>(runs.size());
  for_each_run(grid.bits(line), [&](Index begin, Index end) {
    runs.push_back({static_cast<Index>(line), begin, full ? end : end - 1, points});  // n pixels have n + 1 corners
    points += runs.back().last - begin + 1;
  });
  of_lines_.push_back({before, static_cast<Index>(runs.size())});
}

std::array<Index, 3> GridRuns::coordinates(size_t degree, Index cell) const {
  const Index spans_x = cell < points_[degree] ? 0 : 1;
  const size_t k = degree - spans_x;
  const Index number = cell - spans_x * points_[degree];
  Index holder = milestones_.at(k)[spans_x].at(number / cells_per_milestone);
  while (cells_before(k, holder + 1, spans_x) <= number) ++holder;
  const Run& run = runs_[k][holder];
  const Index x = run.first + number - cells_before(k, holder, spans_x);
  const auto lines_y = static_cast<Index>(lines_y_);
  return {2 * x + spans_x, run.line % lines_y, run.line / lines_y};
}

// A run stands for its last point. The faces of that point lie on other runs, mostly before their ends, and
// g adds the intervals that carry them there.
Matrix GridRuns::lifted(const Ring& ring, size_t degree, const Matrix& chains) const {
  Matrix result;
  std::vector<Face> faces;
  for (size_t j = 0; j < chains.width(); ++j) {
    faces.clear();
    for (const auto [number, coefficient] : chains.column(j)) {
      const Run& run = runs_[degree].at(number);
      result.add(run.points_before + run.last - run.first, coefficient);
      add_faces(run, coefficient, faces);
    }
    if (!faces.empty()) add_intervals(ring, degree, faces, result);
    result.end_column();
  }
  return result;
}

void GridRuns::add_faces(const Run& run, const Integer& coefficient, std::vector<Face>& faces) const {
  const auto add = [&](size_t line, int sign) {
    // The complex is closed, so the line has a run that holds the point.
    const std::vector<Run>& below = runs_[degree_of(line)];
    const auto holder = std::ranges::lower_bound(below.begin() + of_lines_[line][0], below.begin() + of_lines_[line][1],
                                                 run.last, {}, &Run::last);
    faces.push_back({static_cast<Index>(holder - below.begin()), run.last, product(coefficient, sign)});
  };
  const bool spans_z = run.line / lines_y_ % 2 == 1;
  if (spans_z) {
    add(run.line - lines_y_, -1);
    add(run.line + lines_y_, 1);
  }
  if (run.line % lines_y_ % 2 == 1) {
    add(run.line - 1, spans_z ? 1 : -1);
    add(run.line + 1, spans_z ? -1 : 1);
  }
}

// The interval from x to x + 1 carries the sum of the faces up to x in its run. The faces of a cycle cancel
// within each run, so most of the way there is nothing to carry.
void GridRuns::add_intervals(const Ring& ring, size_t degree, std::vector<Face>& faces, Matrix& chain) const {
  std::ranges::sort(faces, {}, [](const Face& face) { return std::pair(face.run, face.x); });
  const int upper_end = degree % 2 == 1 ? 1 : -1;  // its sign in the boundary of the interval
  Integer carried;
  for (size_t i = 0; i < faces.size(); ++i) {
    const Index number = faces[i].run;
    const Run& run = runs_[degree - 1][number];
    const bool is_last = i + 1 == faces.size() || faces[i + 1].run != number;
    carried = ring.reduce(sum(carried, product(faces[i].coefficient, upper_end)));
    const Index offset = points_[degree] + run.points_before - number;
    const Index end = is_last ? run.last : faces[i + 1].x;
    for (Index x = faces[i].x; x < end && !carried.is_zero(); ++x) chain.add(offset + x - run.first, carried);
    if (is_last) carried = 0;
  }
}

}  // namespace homcert::solver
