#include "solver/homology/complexes/grid.hpp"

#include <algorithm>

#include "common/format/parallel.hpp"
#include "common/platform/popcount.hpp"

namespace homcert::solver {
namespace {

struct Neighbour {
  size_t line;
  Integer sign;
};

// The lines that hold the faces across z and y, ascending.
void find_neighbours(const Ring& ring, size_t line, size_t lines_y, std::vector<Neighbour>& found) {
  const bool spans_z = line / lines_y % 2 == 1;
  const bool spans_y = line % lines_y % 2 == 1;
  found.clear();
  if (spans_z) found.push_back({line - lines_y, ring.reduce(-1)});
  if (spans_y) found.push_back({line - 1, ring.reduce(spans_z ? 1 : -1)});
  if (spans_y) found.push_back({line + 1, ring.reduce(spans_z ? -1 : 1)});
  if (spans_z) found.push_back({line + lines_y, 1});
}

// Fills `before` with the running count, which it carries on from `count`.
HOMCERT_COUNTS_BITS void count_along(const uint64_t* words, size_t size, Index* before, uint64_t& count) {
  for (size_t i = 0; i < size; ++i) {
    before[i] = static_cast<Index>(count);
    count += std::popcount(words[i]);
  }
}

// Each cell of degree k has 2k faces.
Matrix boundary_on(size_t k, size_t cells, const std::function<void(Index*, std::vector<Integer>&)>& write) {
  limits::require(2 * k * cells, limits::entries, "entries in a matrix");
  Indices rows(2 * k * cells);
  std::vector<Integer> signs;
  write(rows.data(), signs);
  return {2 * k, std::move(rows), std::move(signs)};
}

struct Tally {
  uint64_t bits = 0, runs = 0;
};

HOMCERT_COUNTS_BITS Tally tally(const uint64_t* words, size_t size) {
  Tally total;
  for (size_t i = 0; i < size; ++i) {
    const uint64_t left = words[i] << 1 | (i > 0 ? words[i - 1] >> 63 : 0);
    total.bits += std::popcount(words[i]);
    total.runs += std::popcount(words[i] & ~left);
  }
  return total;
}

}  // namespace

struct Grid::Plane {
  size_t words_per_line;
  std::vector<uint64_t> words;
  std::vector<Index> before;  // by word: the bits before it, in the lines of its degree
  Cells count;                // by the degree of the line

  // The number of the last bit at or before x. For run starts, that is the run that contains x.
  Index number(size_t line, size_t x) const {
    const size_t i = line * words_per_line + x / 64;
    return before[i] + std::popcount(words[i] << (63 - x % 64)) - 1;
  }

  template <class Visit>
  __attribute__((always_inline)) void for_each(size_t line, const Visit& visit) const {
    for (size_t i = 0; i < words_per_line; ++i) {
      for (uint64_t word = words[line * words_per_line + i]; word != 0; word &= word - 1) {
        visit(64 * i + std::countr_zero(word));
      }
    }
  }
};

Grid::Grid(const Mask& mask, Connectivity connectivity, size_t threads)
    : full_(connectivity == Connectivity::full),
      threads_(threads),
      words_(mask.width() / 64 + 1),
      cells_(mask.dimension() + 1),
      points_(cells_.size()) {
  const auto positions = [&](size_t pixels) { return full_ ? 2 * pixels + 1 : 2 * pixels - 1; };
  lines_y_ = positions(mask.height());
  lines_ = lines_y_ * (mask.dimension() == 3 ? positions(mask.depth()) : 1);
  bits_.resize(lines_ * words_);
  for (size_t line = 0; line < lines_; ++line) {
    fill_line(mask, line);
    const Tally found = tally(&bits_[line * words_], words_);
    const uint64_t points = full_ ? found.bits + found.runs : found.bits;
    points_[degree_of(line)] += points;
    cells_[degree_of(line)] += points;
    cells_[degree_of(line) + 1] += points - found.runs;
  }
}

void Grid::fill_line(const Mask& mask, size_t line) {
  // An even position lies between two pixels (full) or on one (face); an odd one the other way.
  const auto pixels_at = [&](size_t position, size_t pixels) -> std::array<size_t, 2> {
    const size_t half = position / 2;
    if (!full_) return {half, half + position % 2};
    if (position % 2 == 1) return {half, half};
    return {half == 0 ? 0 : half - 1, std::min(half, pixels - 1)};
  };
  const auto ys = pixels_at(line % lines_y_, mask.height());
  const auto zs = pixels_at(line / lines_y_, mask.depth());
  const auto row = [&](size_t z, size_t y) { return mask.row(zs[z] * mask.height() + ys[y]).data(); };
  const uint64_t *a = row(0, 0), *b = row(0, 1), *c = row(1, 0), *d = row(1, 1);
  uint64_t* out = &bits_[line * words_];
  for (size_t i = 0, size = mask.words_per_row(); i < size; ++i) {
    out[i] = full_ ? a[i] | b[i] | c[i] | d[i] : a[i] & b[i] & c[i] & d[i];
  }
}

Grid::Plane Grid::plane(Part part) const {
  Plane plane{words_, bits_, std::vector<Index>(bits_.size()), Cells(cells_.size())};
  for (size_t line = 0; line < lines_; ++line) {
    const uint64_t* in = &bits_[line * words_];
    uint64_t* out = &plane.words[line * words_];
    for (size_t i = 0; i < words_; ++i) {
      const uint64_t left = in[i] << 1 | (i > 0 ? in[i - 1] >> 63 : 0);
      const uint64_t right = in[i] >> 1 | (i + 1 < words_ ? in[i + 1] << 63 : 0);
      if (part == Part::run_starts) out[i] &= ~left;
      if (part == Part::points && full_) out[i] |= left;
      if (part == Part::intervals && !full_) out[i] &= right;
    }
    count_along(out, words_, &plane.before[line * words_], plane.count[degree_of(line)]);
  }
  for (const uint64_t count : plane.count) limits::require(count, limits::cells, "cells in a degree");
  return plane;
}

// The faces of each bit of `plane` in the lines of this degree, and their signs unless all are 1. If the bits are
// intervals, `ends` has their end points, and the other faces are numbered from `offset`.
HOMCERT_COUNTS_BITS Index* Grid::write_faces(const Ring& ring, const Plane& plane, size_t degree, Index offset,
                                             const Plane* ends, Index* out, std::vector<Integer>& signs) const {
  const Integer upper = ring.reduce(degree % 2 == 0 ? 1 : -1);
  const Integer lower = ring.reduce(minus(upper));
  std::vector<Neighbour> neighbours;
  for (size_t line = 0; line < lines_; ++line) {
    if (degree_of(line) != degree) continue;
    find_neighbours(ring, line, lines_y_, neighbours);
    size_t cells = 0;
    plane.for_each(
        line, [&](size_t x) __attribute__((always_inline)) {
          if (ends != nullptr) {
            const Index start = ends->number(line, x);
            *out++ = start;
            *out++ = start + 1;
          }
          for (const Neighbour& next : neighbours) *out++ = offset + plane.number(next.line, x);
          ++cells;
        });
    for (; upper != lower && cells > 0; --cells) {
      if (ends != nullptr) signs.insert(signs.end(), {lower, upper});
      for (const Neighbour& next : neighbours) signs.push_back(next.sign);
    }
  }
  return out;
}

ChainComplex Grid::complex(const Ring& ring) const {
  for (const uint64_t count : cells_) limits::require(count, limits::cells, "cells in a degree");
  const Plane points = plane(Part::points);
  const Plane intervals = plane(Part::intervals);
  ChainComplex result{cells_, std::vector<Matrix>(cells_.size() - 1)};
  run_tasks(result.d.size(), threads_, [&](size_t k) {
    result.d[k] = boundary_on(k + 1, cells_[k + 1], [&](Index* out, std::vector<Integer>& signs) {
      out = write_faces(ring, points, k + 1, 0, nullptr, out, signs);
      write_faces(ring, intervals, k, static_cast<Index>(points.count[k]), &points, out, signs);
    });
  });
  return result;
}

ChainComplex Grid::swept(const Ring& ring) const {
  const Plane runs = plane(Part::run_starts);
  ChainComplex result{runs.count, std::vector<Matrix>(cells_.size() - 1)};
  run_tasks(result.d.size() - 1, threads_, [&](size_t k) {
    result.d[k] = boundary_on(k + 1, result.cells[k + 1], [&](Index* out, std::vector<Integer>& signs) {
      write_faces(ring, runs, k + 1, 0, nullptr, out, signs);
    });
  });
  return result;
}

Field Grid::sweep() const {
  for (const uint64_t count : cells_) limits::require(count, limits::cells, "cells in a degree");
  const Plane points = plane(Part::points);
  const Plane intervals = plane(Part::intervals);
  Field field(cells_.size() - 1);
  for (size_t line = 0; line < lines_; ++line) {
    const size_t k = degree_of(line);
    const auto offset = static_cast<Index>(points.count[k + 1]);
    intervals.for_each(line, [&](size_t x) {
      field[k].push_back({points.number(line, x), offset + intervals.number(line, x)});
    });
  }
  return field;
}

Field Grid::short_sweep(Index longest) const {
  for (const uint64_t count : cells_) limits::require(count, limits::cells, "cells in a degree");
  Field field(cells_.size() - 1);
  for (size_t k = 0; k < field.size(); ++k) {
    std::vector<Pair>& pairs = field[k];
    pairs.reserve(points_[k]);
    Index point = 0, interval = static_cast<Index>(points_[k + 1]);  // the first of the next stretch
    const auto add_run = [&](Index points) {
      for (; points > 0; ++interval) {
        const Index size = std::min(points, 2 * longest + 1), middle = size / 2;
        for (Index i = middle; i-- > 0;) pairs.push_back({point + i, interval + i});
        for (Index i = middle + 1; i < size; ++i) pairs.push_back({point + i, interval + i - 1});
        point += size, interval += size - 1, points -= size;
      }
      --interval;  // there is one between two stretches, and none between two runs
    };
    for (size_t line = 0; line < lines_; ++line) {
      if (degree_of(line) != k) continue;
      for_each_run(bits(line), [&](Index begin, Index end) { add_run(end - begin + (full_ ? 1 : 0)); });
    }
    std::ranges::reverse(pairs);
  }
  return field;
}

}  // namespace homcert::solver
