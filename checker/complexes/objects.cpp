// The connected objects of a mask (spec, section 7).
#include "checker/complexes/complexes.hpp"

#include <bit>

namespace homcert::checker {
namespace {

// The pixels of a row from `begin` up to, and without, `end`.
struct Run {
  Index begin, end;
  Index parent;  // for union-find. The root of a set is its first run
};

// Appends each maximal run of ones in a row of bits, as a set by itself.
void append_runs(std::span<const uint64_t> words, std::vector<Run>& runs) {
  uint64_t inside = 0;
  for (size_t i = 0; i < words.size(); ++i) {
    for (uint64_t changes = words[i] ^ (words[i] << 1 | inside); changes != 0;
         changes &= changes - 1, inside ^= 1) {
      const auto x = static_cast<Index>(64 * i + std::countr_zero(changes));
      if (inside == 0) {
        runs.push_back({x, static_cast<Index>(64 * words.size()), static_cast<Index>(runs.size())});
      }
      if (inside == 1) runs.back().end = x;
    }
  }
  limits::require(runs.size(), limits::cells, "cells in a degree");
}

Index root(std::vector<Run>& runs, Index run) {
  while (runs[run].parent != run) run = runs[run].parent = runs[runs[run].parent].parent;
  return run;
}

// Joins the runs of two rows that overlap, or with a reach of 1 also meet at a corner.
void join_rows(std::vector<Run>& runs, const Indices& first_of_row, size_t row, size_t other,
               Index reach) {
  for (Index a = first_of_row[row], b = first_of_row[other];
       a < first_of_row[row + 1] && b < first_of_row[other + 1];) {
    if (runs[a].begin < runs[b].end + reach && runs[b].begin < runs[a].end + reach) {
      const Index root_a = root(runs, a), root_b = root(runs, b);
      runs[std::max(root_a, root_b)].parent = std::min(root_a, root_b);
    }
    ++(runs[a].end < runs[b].end ? a : b);
  }
}

void add_run(Object& object, Run run, uint64_t y, uint64_t z) {
  const uint64_t length = run.end - run.begin;
  const Object::Point low{run.begin, y, z};
  const Object::Point high{run.end - 1, y, z};
  if (object.size == 0) object.first = object.min = low;
  object.size += length;
  for (size_t axis = 0; axis < 3; ++axis) {
    object.min[axis] = std::min(object.min[axis], low[axis]);
    object.max[axis] = std::max(object.max[axis], high[axis]);
    object.sum[axis] += (low[axis] + high[axis]) * length / 2;
  }
}

}  // namespace

std::vector<Object> find_objects(const Mask& mask, Connectivity connectivity, Budget& budget) {
  std::vector<Run> runs;
  Indices first_of_row{0};
  const size_t height = mask.height();
  const Index reach = connectivity == Connectivity::full ? 1 : 0;
  for (size_t row = 0; row < mask.rows(); ++row) {
    append_runs(mask.row(row), runs);
    budget.spend(3 * Budget::per_stored * (runs.size() - first_of_row.back()));
    first_of_row.push_back(static_cast<Index>(runs.size()));
    const size_t y = row % height;
    if (y > 0) join_rows(runs, first_of_row, row, row - 1, reach);
    if (row < height) continue;
    join_rows(runs, first_of_row, row, row - height, reach);
    if (reach == 1 && y > 0) join_rows(runs, first_of_row, row, row - height - 1, reach);
    if (reach == 1 && y + 1 < height) join_rows(runs, first_of_row, row, row - height + 1, reach);
  }

  std::vector<Object> objects;
  std::vector<Index> object_of_root(runs.size());
  for (size_t row = 0; row < mask.rows(); ++row) {
    for (Index run = first_of_row[row]; run < first_of_row[row + 1]; ++run) {
      if (root(runs, run) == run) {
        budget.spend(sizeof(Object));
        object_of_root[run] = static_cast<Index>(objects.size());
        objects.emplace_back();
      }
      add_run(objects[object_of_root[root(runs, run)]], runs[run], row % height, row / height);
    }
  }
  return objects;
}

}  // namespace homcert::checker
