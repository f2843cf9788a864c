// What the checker builds for itself from a mask or from facets (spec, sections 5 and 7).
#pragma once

#include "checker/by_degree.hpp"

namespace homcert::checker {

// An axis, in doubled coordinates: 2i is the point i, and 2i + 1 the interval [i, i + 1].
struct Axis {
  size_t pixels;
  bool closed;  // a pixel is an interval; otherwise it is a point

  size_t positions() const { return closed ? 2 * pixels + 1 : 2 * pixels - 1; }
  // The pixels that decide a position: those that contain it, or those that it contains.
  size_t first_pixel(size_t position) const {
    return closed ? (std::max<size_t>(position, 1) - 1) / 2 : position / 2;
  }
  size_t last_pixel(size_t position) const {
    return closed ? std::min(position / 2, pixels - 1) : (position + 1) / 2;
  }
};

// A line is all the cells of a grid that differ only in x. Line (z, y) has the number
// z * y_axis.positions() + y.
struct GridLines {
  GridLines(const Mask& mask, Connectivity connectivity)
      : y_axis{mask.height(), connectivity == Connectivity::full},
        z_axis{mask.depth(), y_axis.closed && mask.dimension() == 3} {}

  // The rows of the pixels that decide a line. Fewer than four are repeated.
  auto rows(size_t z, size_t y, const auto* pixels, size_t row_size) const {
    const auto row = [&](size_t slice, size_t i) {
      return pixels + (slice * y_axis.pixels + i) * row_size;
    };
    const size_t z0 = z_axis.first_pixel(z), z1 = z_axis.last_pixel(z);
    const size_t y0 = y_axis.first_pixel(y), y1 = y_axis.last_pixel(y);
    return std::array{row(z0, y0), row(z0, y1), row(z1, y0), row(z1, y1)};
  }

  Axis y_axis, z_axis;
  size_t line_count = y_axis.positions() * z_axis.positions();
};

// What the sweep leaves of a cubical complex (section 6.8): a cell for each run. Counts the `whole`
// too. The result has its d[1], and can build it again while the mask lives.
FilteredComplex run_complex(const Threaded& context, const Mask& mask, Connectivity connectivity,
                            Cells& whole);
ChainComplex cubical_complex(const Threaded& context, const Mask& mask, Connectivity connectivity);

// The whole grid of a filtered image (section 11.2), or the extrema that its sweep leaves (section
// 11.5), with the cells that the bars up to `max_degree` need. Counts the `whole` too, and may free
// the subject's ranks.
enum class Kept { every_cell, extrema };
FilteredComplex filtered_grid(const Threaded& context, Subject& subject, Kept kept,
                              bool with_pixels, size_t max_degree, Cells& whole);

// A simplex has the least rank of the facets that contain it.
FilteredComplex simplicial_complex(const Context& context, const Matrix& facets,
                                   const Ranks& facet_ranks);
FilteredComplex triangulated_complex(const Context& context, const Mask& mask);

struct Object {
  using Point = std::array<uint64_t, 3>;  // x, y, z
  uint64_t size = 0;
  Point first{}, min{}, max{};
  Point sum{};  // of the coordinates of its pixels; below 2^33 * 2^30
};

// Found by labelling, and so without homology. In the order of their first pixels.
std::vector<Object> find_objects(const Mask& mask, Connectivity connectivity, Budget& budget);

}  // namespace homcert::checker
