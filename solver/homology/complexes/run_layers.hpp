// The complex of runs (spec, section 6.8), one layer at a time, so that it is never held whole.
//
// In doubled coordinates, layer z has the runs of the slices Z = 2z - 1 and Z = 2z. Their faces lie in it or in the
// layer before. In each degree its runs are numbered on from that layer's. The layers of an image are its rows.
#pragma once

#include <array>
#include <vector>

#include "common/format/certificate.hpp"

namespace homcert::solver {

// One line in each two of a slice, with a bit where a run starts.
struct RunPlane {
  std::vector<uint64_t> starts;
  Indices before;  // by word: the number of the first run that starts in it or later
  uint64_t first = 0, end = 0;
};

class RunLayers {
 public:
  RunLayers(const Mask& mask, Connectivity connectivity);

  // The runs of each degree, in all layers.
  const Cells& cells() const { return cells_; }

  // Goes to the first layer, or the next. False after the last.
  bool advance();

  // The numbers of this layer's first runs.
  Index first_vertex() const { return static_cast<Index>(vertices_.first); }
  Index first_edge() const { return static_cast<Index>(z_edges_.first); }
  Index first_square() const { return static_cast<Index>(squares_.first); }
  Index vertex_end() const { return static_cast<Index>(vertices_.end); }

  // The faces of each of its edges and squares, ascending. Their signs are -1, +1 and -1, +1, -1, +1.
  std::span<const Index> edge_faces() const { return edge_faces_; }
  std::span<const Index> square_faces() const { return square_faces_; }

 private:
  void find_runs(size_t z);
  void find_runs_of_slice(size_t z, bool spans_z, RunPlane& points, RunPlane& intervals);

  const Mask& mask_;
  bool full_;
  size_t depth_, height_;  // an image has slices of one row, with no thickness along y
  size_t layers_, next_ = 0;
  Cells cells_;
  std::vector<uint64_t> slice_;      // its rows of pixels, between two blank ones
  std::vector<uint64_t> continues_;  // by word of a plane: 0 at the start of a line, or else 1
  // Line y of a plane is Y = 2y, or Y = 2y - 1 where the runs are intervals in y.
  RunPlane vertices_, y_edges_, z_edges_, squares_, earlier_vertices_, earlier_y_edges_;
  Indices edge_faces_, square_faces_;
};

}  // namespace homcert::solver
