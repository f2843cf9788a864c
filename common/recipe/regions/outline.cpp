// Paints shapes row by row, so the work follows their outlines within the image.
#include "common/recipe/regions/outline.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "common/format/errors.hpp"
#include "common/io/blank_mask.hpp"

namespace homcert {
namespace {

using Wide = __int128_t;

constexpr uint64_t work_per_run = 64;

// The first x from `first` to `last` that passes, or last + 1. All after it must pass too.
template <class Test>
int64_t first_passing(int64_t first, int64_t last, Test passes) {
  while (first <= last) {
    const int64_t middle = first + (last - first) / 2;
    if (passes(middle)) {
      last = middle - 1;
    } else {
      first = middle + 1;
    }
  }
  return first;
}

int64_t nearest(double value) { return static_cast<int64_t>(std::floor(value + 0.5)); }

// A segment with round ends, in 256ths of a pixel.
struct Capsule {
  static constexpr int64_t unit = 256;
  int64_t x0, y0, dx, dy, radius;

  Capsule(Point from, Point to, double width)
      : x0(nearest(from.x * unit)),
        y0(nearest(from.y * unit)),
        dx(nearest(to.x * unit) - x0),
        dy(nearest(to.y * unit) - y0),
        radius(nearest(width * unit / 2)) {}

  bool contains(int64_t column, int64_t row) const {
    const Wide x = column * unit - x0;
    const Wide y = row * unit - y0;
    const Wide along = x * dx + y * dy;
    const Wide length_squared = dx * dx + dy * dy;
    if (along <= 0) return x * x + y * y <= radius * radius;
    if (along >= length_squared) return (x - dx) * (x - dx) + (y - dy) * (y - dy) <= radius * radius;
    const Wide across = x * dy - y * dx;
    return across * across <= radius * radius * length_squared;
  }

  // Within one column of where this row comes closest to the segment.
  int64_t closest_column(int64_t row) const {
    const int64_t y = std::clamp(row * unit - y0, std::min<int64_t>(dy, 0), std::max<int64_t>(dy, 0));
    return (x0 + (dy == 0 ? 0 : dx * y / dy)) / unit;
  }
};

class Canvas {
 public:
  Canvas(Outlines& meter, const Box& box)
      : meter_(meter),
        mask_(blank_mask({box.height, box.width})),
        top_(box.top),
        bottom_(box.top + box.height),
        left_(box.left),
        width_(box.width) {}

  Mask take() { return std::move(mask_); }

  // As in ImageJ, a centre on the outline is inside on the right and at the bottom.
  void fill(const Area& area) {
    std::vector<std::pair<int32_t, int32_t>> crossings;  // row, then first column to the right
    for (const Path& path : area) {
      for (size_t i = 0; i < path.size(); ++i) {
        Point top = path[i];
        Point bottom = path[(i + 1) % path.size()];
        if (top.y > bottom.y) std::swap(top, bottom);
        const int64_t end = std::min(nearest(bottom.y), bottom_);
        for (int64_t row = std::max(nearest(top.y), top_); row < end; ++row) {
          meter_.spend(work_per_run);
          const double share = (static_cast<double>(row) + 0.5 - top.y) / (bottom.y - top.y);
          crossings.emplace_back(row, nearest(top.x + share * (bottom.x - top.x) + 1e-8));
        }
      }
    }
    std::ranges::sort(crossings);
    for (size_t i = 0; i + 1 < crossings.size(); i += 2) {
      set_run(crossings[i].first, crossings[i].second, crossings[i + 1].second);
    }
  }

  void fill(const Oval& oval) {
    const Wide width = oval.width;
    const Wide height = oval.height;
    const int64_t end = std::min(oval.top + oval.height, bottom_);
    for (int64_t row = std::max(oval.top, top_); row < end; ++row) {
      const Wide v = (2 * (row - oval.top) + 1 - height) * width;
      const int64_t margin = first_passing(0, (oval.width - 1) / 2, [&](int64_t x) {
        const Wide u = (2 * x + 1 - width) * height;
        return u * u + v * v <= width * width * height * height;
      });
      set_run(row, oval.left + margin, oval.left + oval.width - margin);
    }
  }

  void fill(const Capsule& line) {
    const int64_t top = (line.y0 + std::min<int64_t>(line.dy, 0) - line.radius) / Capsule::unit;
    const int64_t bottom = (line.y0 + std::max<int64_t>(line.dy, 0) + line.radius) / Capsule::unit;
    const int64_t reach = (std::abs(line.dx) + line.radius) / Capsule::unit + 2;
    for (int64_t row = std::max(top, top_); row <= std::min(bottom, bottom_ - 1); ++row) {
      meter_.spend(work_per_run);
      const auto inside = [&](int64_t x) { return line.contains(x, row); };
      const int64_t closest = line.closest_column(row);
      for (const int64_t x : {closest, closest + 1, closest - 1}) {
        if (!inside(x)) continue;
        set_run(row, first_passing(x - reach, x, inside), first_passing(x, x + reach, std::not_fn(inside)));
        break;
      }
    }
  }

 private:
  void set_run(int64_t row, int64_t start, int64_t end) {
    start = std::max<int64_t>(start - left_, 0);
    end = std::min(end - left_, width_);
    meter_.spend(work_per_run + std::max<int64_t>(end - start, 0) / 64);
    while (start < end) {
      const int64_t bits = std::min(end - start, 64 - start % 64);
      mask_.row(row - top_)[start / 64] |= UINT64_MAX >> (64 - bits) << (start % 64);
      start += bits;
    }
  }

  Outlines& meter_;
  Mask mask_;
  int64_t top_, bottom_, left_, width_;
};

// Narrows the share [enter, leave] of a segment to where it lies on an axis of this size.
void clip(double from, double to, size_t size, double& enter, double& leave) {
  const double low = -0.5 - from;
  const double high = static_cast<double>(size) - 0.5 - from;
  if (from == to) {
    if (low > 0 || high < 0) leave = 0;
    return;
  }
  enter = std::max(enter, std::min(low / (to - from), high / (to - from)));
  leave = std::min(leave, std::max(low / (to - from), high / (to - from)));
}

}  // namespace

void Outlines::spend(uint64_t units) {
  work += units;
  if (work > most_work) throw LimitError("the region has too many shapes; use a mask image");
}

Point checked_point(double x, double y) {
  if (std::fabs(x) <= farthest_coordinate && std::fabs(y) <= farthest_coordinate) return {x, y};
  throw InputError("a coordinate is not a number, or is beyond a million pixels");
}

void Outlines::copy_roi(const Outlines& from, Roi roi) {
  const auto copy = [&](const auto& theirs, auto& ours) {
    ours.push_back(theirs.at(roi.index));
    roi.index = ours.size() - 1;
  };
  if (roi.shape == Roi::Shape::area) copy(from.areas, areas);
  if (roi.shape == Roi::Shape::oval) copy(from.ovals, ovals);
  if (roi.shape == Roi::Shape::line) copy(from.lines, lines);
  rois.push_back(std::move(roi));
}

std::vector<Path> Outlines::measured_lines() const {
  std::vector<Path> measured = lines;
  for (const Roi& roi : rois) {
    if (!roi.measured.empty()) measured.at(roi.index) = roi.measured;
  }
  return measured;
}

Mask paint(Outlines& outlines, size_t height, size_t width, double line_width) {
  return paint(outlines, {0, 0, height, width}, line_width);
}

Box box_around(const Outlines& outlines, size_t height, size_t width, double line_width) {
  Point least{HUGE_VAL, HUGE_VAL}, most{-HUGE_VAL, -HUGE_VAL};
  const auto include = [&](const Path& path, double margin) {
    for (const Point point : path) {
      least = {std::min(least.x, point.x - margin), std::min(least.y, point.y - margin)};
      most = {std::max(most.x, point.x + margin), std::max(most.y, point.y + margin)};
    }
  };
  constexpr double rounding = 2;
  for (const Area& area : outlines.areas) {
    for (const Path& path : area) include(path, rounding);
  }
  for (const Path& line : outlines.lines) include(line, line_width / 2 + rounding);
  for (const auto& [left, top, across, down] : outlines.ovals) {
    include({{static_cast<double>(left), static_cast<double>(top)},
             {static_cast<double>(left + across), static_cast<double>(top + down)}},
            rounding);
  }
  const auto pixel = [](double place, size_t side) {
    return static_cast<size_t>(std::clamp(place, 0.0, static_cast<double>(side - 1)));
  };
  const size_t top = pixel(least.y, height), left = pixel(least.x, width) / 64 * 64;
  return {top, left, std::max(pixel(most.y, height), top) + 1 - top, std::max(pixel(most.x, width), left) + 1 - left};
}

Mask paint(Outlines& outlines, const Box& box, double line_width) {
  Canvas canvas(outlines, box);
  for (const Area& area : outlines.areas) canvas.fill(area);
  for (const Oval& oval : outlines.ovals) canvas.fill(oval);
  for (const Path& line : outlines.lines) {
    for (size_t i = line.size() > 1 ? 1 : 0; i < line.size(); ++i) {
      canvas.fill(Capsule(line[i == 0 ? 0 : i - 1], line[i], line_width));
    }
  }
  return canvas.take();
}

double traced_length(const std::vector<Path>& lines, size_t height, size_t width, Point pixel) {
  double length = 0;
  for (const Path& line : lines) {
    for (size_t i = 1; i < line.size(); ++i) {
      double enter = 0;
      double leave = 1;
      clip(line[i - 1].x, line[i].x, width, enter, leave);
      clip(line[i - 1].y, line[i].y, height, enter, leave);
      const double dx = (line[i].x - line[i - 1].x) * pixel.x;
      const double dy = (line[i].y - line[i - 1].y) * pixel.y;
      if (leave > enter) length += (leave - enter) * std::sqrt(dx * dx + dy * dy);
    }
  }
  return length;
}

}  // namespace homcert
