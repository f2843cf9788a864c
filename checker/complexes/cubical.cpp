// The cubical complex of a mask (spec, section 5.3), and its sweep (section 6.8).
//
// The cells of a line that are in the complex fall into runs: point, interval, point ... point,
// each times the same cell in y and z. The sweep collapses every run onto its last cell, so what is
// left is a complex of runs, found without visiting the cells.
//
// Points, intervals and runs are numbered alike: each has a mark at some x of its line, and its
// number is the count of the marks before it.
#include "checker/complexes/complexes.hpp"
#include "common/platform/popcount.hpp"

namespace homcert::checker {
namespace {

// A point is marked at its x, an interval at its upper end, and a run at its first point.
enum class Part { points, intervals, runs };

// Reads one line, 64 places at a time.
struct Line {
  std::array<const uint64_t*, 4> rows;
  size_t words;  // in a row
  bool full;
  Part part;
  uint64_t earlier_marks;  // before this word
  uint64_t pixels = 0, marks = 0;

  void read(size_t i) {
    const uint64_t carry = pixels >> 63;
    const auto [a, b, c, d] = rows;
    earlier_marks += std::popcount(marks);
    pixels = i == words ? 0 : full ? a[i] | b[i] | c[i] | d[i] : a[i] & b[i] & c[i] & d[i];
    const uint64_t on_the_left = pixels << 1 | carry;
    if (part == Part::runs) marks = pixels & ~on_the_left;
    if (part == Part::points) marks = full ? pixels | on_the_left : pixels;
    if (part == Part::intervals) marks = full ? on_the_left : pixels & on_the_left;
  }
  // The number of the last mark at or before a place in this word. Among runs, that one holds the
  // place. The shift drops the marks after it.
  Index number(int place) const {
    return static_cast<Index>(earlier_marks + std::popcount(marks << (63 - place)) - 1);
  }
};

// Numbers one part of all lines. A line's degree is that of its points, and each degree is numbered
// by itself.
struct Numbering : GridLines {
  Numbering(Budget& budget, const Mask& mask, Connectivity connectivity, Part numbered, Cells start)
      : GridLines(mask, connectivity), pixels(mask), part(numbered), end(std::move(start)) {
    // Each line stores one number, and two words of it take about as long to read as one product.
    budget.spend(line_count * (Budget::per_stored + row_words / 2));
    first.assign(line_count, 0);
    count();
  }

  Line line(size_t z, size_t y) const {
    return {rows(z, y, pixels.words.data(), row_words), row_words, y_axis.closed, part,
            first[z * y_axis.positions() + y]};
  }

  HOMCERT_COUNTS_BITS void count() {
    for (size_t z = 0; z < z_axis.positions(); ++z) {
      for (size_t y = 0; y < y_axis.positions(); ++y) {
        Line own = line(z, y);
        for (size_t i = 0; i < line_words; ++i) own.read(i);
        first[z * y_axis.positions() + y] = static_cast<Index>(end[z % 2 + y % 2]);
        end[z % 2 + y % 2] += own.earlier_marks + std::popcount(own.marks);
      }
    }
  }

  // For each mark of `own`, writes the number that each of `faces` has at its place. These are
  // separate arguments, and the function is inlined, so that they stay in registers and have the
  // caller's instruction for counting bits.
  [[gnu::always_inline]] void write_numbers(Index*& out, Line own, auto... faces) const {
    for (size_t i = 0; i < line_words; ++i) {
      own.read(i);
      (faces.read(i), ...);
      for (uint64_t left = own.marks; left != 0; left &= left - 1) {
        ((*out++ = faces.number(std::countr_zero(left))), ...);
      }
    }
  }

  // The faces of each mark of a line, ascending: its `ends` if it has any, and then the marks
  // beside it in y and z. The complex is closed, so they are all there.
  [[gnu::always_inline]] void write_line(Index*& out, size_t z, size_t y, auto... ends) const {
    const Line own = line(z, y);
    if (z % 2 == 1 && y % 2 == 1) {
      write_numbers(out, own, ends..., line(z - 1, y), line(z, y - 1), line(z, y + 1),
                    line(z + 1, y));
    } else if (z % 2 == 1 || y % 2 == 1) {
      write_numbers(out, own, ends..., line(z - z % 2, y - y % 2), line(z + z % 2, y + y % 2));
    } else {
      write_numbers(out, own, ends...);
    }
  }

  // Of the points or the runs, in all the lines of a degree.
  HOMCERT_COUNTS_BITS void write_faces(size_t degree, Index* out) const {
    for (size_t z = 0; z < z_axis.positions(); ++z) {
      for (size_t y = 0; y < y_axis.positions(); ++y) {
        if (z % 2 + y % 2 == degree) write_line(out, z, y);
      }
    }
  }

  // An interval is marked at its upper end, and its lower end is the point with the number before
  // that. The count may wrap below 0, and number() brings it back.
  HOMCERT_COUNTS_BITS void write_faces_of_intervals(size_t degree, const Numbering& points,
                                                    Index* out) const {
    for (size_t z = 0; z < z_axis.positions(); ++z) {
      for (size_t y = 0; y < y_axis.positions(); ++y) {
        if (z % 2 + y % 2 != degree) continue;
        Line lower_ends = points.line(z, y);
        --lower_ends.earlier_marks;
        write_line(out, z, y, lower_ends, points.line(z, y));
      }
    }
  }

  const Mask& pixels;
  Part part;
  size_t row_words = pixels.words_per_row();
  // x can be the width.
  size_t line_words = part == Part::runs ? row_words : pixels.width() / 64 + 1;
  Cells end;      // by degree: one past the last number
  Indices first;  // by line: its first number
};

// d on the cells of degree k, whose 2k faces each are written by `write`. Their signs are -, +, -,
// + and so on. The cells from `points` on extend in x, and in degree 2 these have their first two
// signs swapped.
Matrix boundary_of(const Ring& ring, size_t k, size_t cells, size_t points,
                   const std::function<void(Index*)>& write) {
  limits::require(2 * k * cells, limits::entries, "entries in a matrix");
  Indices faces(2 * k * cells);
  write(faces.data());
  std::vector<Integer> signs(ring.is_binary() ? 0 : faces.size(), 1);
  for (size_t i = 0; i < signs.size(); i += 2) signs[i] = ring.reduced(-1);
  for (size_t i = 4 * points; k == 2 && i < signs.size(); i += 4) std::swap(signs[i], signs[i + 1]);
  return {2 * k, std::move(faces), std::move(signs)};
}

}  // namespace

FilteredComplex run_complex(const Threaded& context, const Mask& mask, Connectivity connectivity,
                            Cells& whole) {
  const size_t top = mask.dimension();
  const auto runs = std::make_shared<const Numbering>(context.budget, mask, connectivity,
                                                      Part::runs, Cells(top + 1));
  for (const uint64_t count : runs->end) {
    context.budget.spend(2 * Budget::per_stored * count);
    limits::require(count, limits::cells, "runs in a degree");
  }
  // d on the runs of degree k, which is d[k - 1]. It keeps `runs` alive, since rebuild_d1 may call
  // it much later. A run stands for its last cell, which is a point in x, so all count as `points`.
  const auto d_on = [runs, ring = context.ring](size_t k) {
    return boundary_of(ring, k, runs->end[k], runs->end[k],
                       [&](Index* out) { runs->write_faces(k, out); });
  };

  ChainComplex swept{runs->end, std::vector<Matrix>(top)};
  run_tasks(top, context.threads, [&](size_t k) {
    // No run has the top degree, so the last task counts the points.
    if (k + 1 < top) swept.d[k] = d_on(k + 1);
    if (k + 1 == top) {
      whole = Numbering(context.budget, mask, connectivity, Part::points, Cells(top + 1)).end;
    }
  });
  // A run has one interval fewer than it has points.
  for (size_t k = top; k > 0; --k) whole[k] += whole[k - 1] - runs->end[k - 1];
  return {.complex = std::move(swept), .rebuild_d1 = std::bind_front(d_on, 2)};
}

ChainComplex cubical_complex(const Threaded& context, const Mask& mask, Connectivity connectivity) {
  // In each degree the points come first, and then the intervals of the lines of one degree less.
  // So `intervals.end[k]` starts from the points of degree k + 1, and ends as the number of cells
  // there.
  const Numbering points(context.budget, mask, connectivity, Part::points,
                         Cells(mask.dimension() + 1));
  const Numbering intervals(context.budget, mask, connectivity, Part::intervals,
                            {points.end.begin() + 1, points.end.end()});
  ChainComplex complex{intervals.end, std::vector<Matrix>(mask.dimension())};
  complex.cells.insert(complex.cells.begin(), points.end[0]);
  for (size_t k = 0; k < complex.cells.size(); ++k) {
    limits::require(complex.cells[k], limits::cells, "cells in a degree");
    context.budget.spend(Budget::per_stored * (2 * k + 1) * complex.cells[k]);
  }
  run_tasks(complex.d.size(), context.threads, [&](size_t k) {
    complex.d[k] =
        boundary_of(context.ring, k + 1, complex.cells[k + 1], points.end[k + 1], [&](Index* out) {
          points.write_faces(k + 1, out);
          intervals.write_faces_of_intervals(k, points, out + 2 * (k + 1) * points.end[k + 1]);
        });
  });
  return complex;
}

}  // namespace homcert::checker
