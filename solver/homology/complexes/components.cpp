// Flood fill by spans, which erases what it has filled.
#include "solver/homology/complexes/components.hpp"

#include <algorithm>

namespace homcert::solver {
namespace {

// Takes every span of the row that has a pixel from `begin` up to `end`.
void take_spans(Mask& mask, size_t row, size_t begin, size_t end, std::vector<Span>& spans) {
  for (size_t x = begin; x < end; ++x) {
    if (!mask.at(row, x)) continue;
    Span span{row, x, x};
    while (span.begin > 0 && mask.at(row, span.begin - 1)) --span.begin;
    for (x = span.begin; x < mask.width() && mask.at(row, x); ++x) {
      mask.row(row)[x / 64] &= ~(uint64_t{1} << x % 64);
    }
    span.end = x;
    spans.push_back(span);
  }
}

void take_neighbours(Mask& mask, bool full, Span span, std::vector<Span>& spans) {
  const size_t begin = full && span.begin > 0 ? span.begin - 1 : span.begin;
  const size_t end = full ? std::min(span.end + 1, mask.width()) : span.end;
  for (const int dz : {-1, 0, 1}) {
    for (const int dy : {-1, 0, 1}) {
      const size_t z = span.row / mask.height() + dz;  // wraps below 0, and so is out of range
      const size_t y = span.row % mask.height() + dy;
      const int axes = std::abs(dz) + std::abs(dy);
      if (axes == 0 || (axes == 2 && !full) || z >= mask.depth() || y >= mask.height()) continue;
      take_spans(mask, z * mask.height() + y, begin, end, spans);
    }
  }
}

}  // namespace

void for_each_object(Mask mask, Connectivity connectivity, const std::function<void(const std::vector<Span>&)>& visit) {
  std::vector<Span> spans;
  for (size_t i = 0; i < mask.words.size(); ++i) {
    while (mask.words[i] != 0) {
      const size_t x = i % mask.words_per_row() * 64 + __builtin_ctzll(mask.words[i]);
      spans.clear();
      take_spans(mask, i / mask.words_per_row(), x, x + 1, spans);
      for (size_t next = 0; next < spans.size(); ++next) {
        take_neighbours(mask, connectivity == Connectivity::full, spans[next], spans);
      }
      visit(spans);
    }
  }
}

uint64_t count_objects(const Mask& mask, Connectivity connectivity, const SizeFilter& filter) {
  uint64_t count = 0;
  for_each_object(mask, connectivity, [&](const std::vector<Span>& spans) {
    uint64_t size = 0;
    for (const Span& span : spans) size += span.end - span.begin;
    if (filter.passes(size)) ++count;
  });
  return count;
}

}  // namespace homcert::solver
