#include "solver/homology/complexes/run_layers.hpp"

#include <algorithm>

#include "common/platform/popcount.hpp"

namespace homcert::solver {
namespace {

// What decides a position along an axis: one of the pixels before and after it, or both.
enum class Deciding { before, after, either, both };

Deciding deciding(bool closed_pixels, bool is_interval) {
  if (closed_pixels) return is_interval ? Deciding::before : Deciding::either;
  return is_interval ? Deciding::both : Deciding::after;
}

template <class Use>
void with_rule(Deciding rule, const Use& use) {
  if (rule == Deciding::before) use([](uint64_t a, uint64_t /*b*/) { return a; });
  if (rule == Deciding::after) use([](uint64_t /*a*/, uint64_t b) { return b; });
  if (rule == Deciding::either) use([](uint64_t a, uint64_t b) { return a | b; });
  if (rule == Deciding::both) use([](uint64_t a, uint64_t b) { return a & b; });
}

HOMCERT_COUNTS_BITS void number_runs(RunPlane& plane, uint64_t first) {
  uint64_t next = first;
  for (size_t i = 0, size = plane.starts.size(); i < size; ++i) {
    plane.before[i] = static_cast<Index>(next);
    next += std::popcount(plane.starts[i]);
  }
  plane.first = first;
  plane.end = next;
}

// Where the faces on one side lie: in `plane`, so many words back.
struct Side {
  const RunPlane& plane;
  size_t back;
};

// A face is the last run on its side that starts no later than the run itself.
template <size_t count>
[[gnu::always_inline]] inline void write_faces(const RunPlane& runs, const std::array<Side, count>& sides, Index* out) {
  for (size_t i = 0, size = runs.starts.size(); i < size; ++i) {
    uint64_t left = runs.starts[i];
    if (left == 0) continue;
    std::array<uint64_t, count> starts{};
    std::array<Index, count> before{};
    for (size_t j = 0; j < count; ++j) {
      starts[j] = sides[j].plane.starts[i - sides[j].back];
      before[j] = sides[j].plane.before[i - sides[j].back] - 1;
    }
    for (; left != 0; left &= left - 1) {
      for (size_t j = 0; j < count; ++j) *out++ = before[j] + std::popcount(starts[j] & (left ^ (left - 1)));
    }
  }
}

HOMCERT_COUNTS_BITS void write_edge_faces(const RunPlane& edges, const std::array<Side, 2>& sides, Index* out) {
  write_faces(edges, sides, out);
}

HOMCERT_COUNTS_BITS void write_square_faces(const RunPlane& squares, const std::array<Side, 4>& sides, Index* out) {
  write_faces(squares, sides, out);
}

}  // namespace

RunLayers::RunLayers(const Mask& mask, Connectivity connectivity)
    : mask_(mask),
      full_(connectivity == Connectivity::full),
      depth_(mask.shape[0]),
      height_(mask.rows() / depth_),
      layers_(depth_ + (full_ ? 1 : 0)),
      slice_((height_ + 2) * mask.words_per_row()),
      continues_((height_ + 1) * mask.words_per_row(), 1) {
  for (size_t i = 0; i < continues_.size(); i += mask.words_per_row()) continues_[i] = 0;
  for (size_t z = 0; z < layers_; ++z) find_runs(z);
  cells_ = {vertices_.end, y_edges_.end, squares_.end, 0};
  cells_.resize(mask.dimension() + 1);
  for (const uint64_t count : cells_) limits::require(count, limits::cells, "cells in a degree");
}

// The runs that are a point in y, and those that are an interval.
void RunLayers::find_runs_of_slice(size_t z, bool spans_z, RunPlane& points, RunPlane& intervals) {
  const size_t line = mask_.words_per_row(), size = height_ * line;
  uint64_t* const slice = slice_.data();
  with_rule(deciding(full_, spans_z), [&](auto rule) {
    const uint64_t* before = &mask_.words[(std::max<size_t>(z, 1) - 1) * size];
    const uint64_t* after = &mask_.words[std::min(z, depth_ - 1) * size];
    for (size_t i = 0; i < size; ++i) slice[line + i] = rule(before[i], after[i]);
  });
  const bool is_thin = mask_.dimension() == 2;
  for (RunPlane* plane : {&points, &intervals}) {
    if (is_thin && plane == &intervals) return;
    const size_t words = is_thin ? line : size + line;
    plane->starts.resize(words);
    plane->before.resize(words);
    with_rule(is_thin ? Deciding::after : deciding(full_, plane == &intervals), [&](auto rule) {
      uint64_t* const starts = plane->starts.data();
      const uint64_t* const continues = continues_.data();
      const uint64_t first = rule(slice[0], slice[line]);
      starts[0] = first & ~(first << 1);
      for (size_t i = 1; i < words; ++i) {
        const uint64_t bits = rule(slice[i], slice[line + i]);
        starts[i] = bits & ~(bits << 1 | (rule(slice[i - 1], slice[line + i - 1]) >> 63 & continues[i]));
      }
    });
  }
}

void RunLayers::find_runs(size_t z) {
  if (z == 0) {
    for (RunPlane* plane : {&z_edges_, &squares_}) *plane = {};
  } else {
    std::swap(vertices_, earlier_vertices_);
    std::swap(y_edges_, earlier_y_edges_);
    find_runs_of_slice(z, true, z_edges_, squares_);
    number_runs(z_edges_, earlier_y_edges_.end);
    number_runs(squares_, squares_.end);
  }
  find_runs_of_slice(z, false, vertices_, y_edges_);
  number_runs(vertices_, z == 0 ? 0 : earlier_vertices_.end);
  number_runs(y_edges_, z_edges_.end);
}

bool RunLayers::advance() {
  if (next_ == layers_) return false;
  if (layers_ > 1) find_runs(next_);  // a single layer is still there from the counting
  ++next_;
  const size_t line = mask_.words_per_row();
  edge_faces_.resize(2 * (y_edges_.end - z_edges_.first));
  square_faces_.resize(4 * (squares_.end - squares_.first));
  Index* const after_z_edges = edge_faces_.data() + 2 * (z_edges_.end - z_edges_.first);
  write_edge_faces(z_edges_, {{{earlier_vertices_, 0}, {vertices_, 0}}}, edge_faces_.data());
  write_edge_faces(y_edges_, {{{vertices_, line}, {vertices_, 0}}}, after_z_edges);
  write_square_faces(squares_, {{{earlier_y_edges_, 0}, {z_edges_, line}, {z_edges_, 0}, {y_edges_, 0}}},
                     square_faces_.data());
  return true;
}

}  // namespace homcert::solver
