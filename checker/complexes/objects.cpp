// The connected objects of a mask (spec, section 7).
#include "checker/complexes/complexes.hpp"

#include <numeric>

namespace homcert::checker {
namespace {

// Union-find on the runs of a mask. The root of a set is its first run.
class RunSets {
 public:
  RunSets(const Mask& mask, Budget& budget) {
    for (size_t row = 0; row < mask.rows(); ++row) {
      append_runs(mask.row(row), 0, runs);
      budget.spend(3 * Budget::per_stored * (runs.size() - first_of_row.back()));
      first_of_row.push_back(static_cast<Index>(runs.size()));
    }
    parent_.resize(runs.size());
    std::iota(parent_.begin(), parent_.end(), 0);
  }

  Index root(Index run) {
    while (parent_[run] != run) run = parent_[run] = parent_[parent_[run]];
    return run;
  }

  // Joins the runs of two rows that overlap, or with a reach of 1 also meet at a corner.
  void join_rows(size_t row, size_t other, Index reach) {
    Index a = first_of_row[row];
    Index b = first_of_row[other];
    while (a < first_of_row[row + 1] && b < first_of_row[other + 1]) {
      if (runs[a].begin < runs[b].end + reach && runs[b].begin < runs[a].end + reach) {
        const Index root_a = root(a);
        const Index root_b = root(b);
        parent_[std::max(root_a, root_b)] = std::min(root_a, root_b);
      }
      ++(runs[a].end < runs[b].end ? a : b);
    }
  }

  std::vector<Run> runs;
  std::vector<Index> first_of_row{0};

 private:
  std::vector<Index> parent_;
};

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
  RunSets sets(mask, budget);
  const size_t height = mask.height();
  const Index reach = connectivity == Connectivity::full ? 1 : 0;
  for (size_t row = 0; row < mask.rows(); ++row) {
    const size_t y = row % height;
    if (y > 0) sets.join_rows(row, row - 1, reach);
    if (row < height) continue;
    sets.join_rows(row, row - height, reach);
    if (reach == 1 && y > 0) sets.join_rows(row, row - height - 1, reach);
    if (reach == 1 && y + 1 < height) sets.join_rows(row, row - height + 1, reach);
  }

  std::vector<Object> objects;
  std::vector<Index> object_of_root(sets.runs.size());
  for (size_t row = 0; row < mask.rows(); ++row) {
    for (Index run = sets.first_of_row[row]; run < sets.first_of_row[row + 1]; ++run) {
      const Index root = sets.root(run);
      if (root == run) {
        budget.spend(sizeof(Object));
        object_of_root[root] = static_cast<Index>(objects.size());
        objects.emplace_back();
      }
      add_run(objects[object_of_root[root]], sets.runs[run], row % height, row / height);
    }
  }
  return objects;
}

}  // namespace homcert::checker
