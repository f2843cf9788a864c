// What follows from verified bars (spec, section 11.7).
#include <nlohmann/json.hpp>
#include <numeric>

#include "checker/verify.hpp"

namespace homcert::checker {

bool is_prominent(const Head& head, Bar bar) {
  const Filtration& filtration = head.subject.filtration.value();
  if (bar.death == filtration.never()) return true;
  const auto [low, high] = std::minmax(filtration.levels[bar.birth], filtration.levels[bar.death]);
  // Knuth's two-sum: high - low is exactly length + error. Rounding keeps order, so the error
  // matters only in a tie. Where a Level is a double, a length that overflows is rightly above any
  // prominence. And `part` overflows only if the length was rounded up, when the error should be
  // negative and is NaN.
  const Level length = high - low, part = length - high,
              error = (high - (length - part)) - (low + part);
  return length > head.prominence.value_or(0) || (length == head.prominence && error >= 0);
}

void read_bars(const Options& options, Verified& verified) {
  const Head& head = verified.head;
  Claim& found = verified.found;
  verified.lists_bars = options.bars;
  if (!options.at) return;
  const Json number = Json::parse(*options.at, nullptr, false);
  if (!number.is_number()) {
    throw InputError(Parts{"", "--at", ' ' + *options.at + ": write a number, such as 70 or 0.5"});
  }
  const Level threshold = verified.at.emplace(json_level(number));

  if (head.stop_at && threshold != *head.stop_at && !head.subject.is_in(threshold, *head.stop_at)) {
    throw Rejection("barcode",
                    "it stops at " + level_text(*head.stop_at) + ", before " + *options.at);
  }
  const size_t in = std::ranges::count_if(head.subject.filtration.value().levels, [&](Level level) {
    return head.subject.is_in(level, threshold);
  });
  for (const std::vector<Bar>& bars : found.bars) {
    found.betti.push_back(
        std::ranges::count_if(bars, [in](Bar bar) { return bar.birth < in && in <= bar.death; }));
  }
  found.torsion.resize(found.betti.size());
  // With a step left out, b0 is not the count that the recipe means.
  if (head.subject.is_image() && !head.prominence && head.left_out.empty()) {
    found.count = found.betti[0];
  }
}

std::vector<size_t> in_order(const std::vector<Bar>& bars) {
  std::vector<size_t> order(bars.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(
      order, {}, [&](size_t i) { return uint64_t{bars[i].birth} << 32 | ~bars[i].death; });
  return order;
}

std::vector<std::string> bar_texts(const Verified& verified, size_t degree) {
  const std::vector<Level>& levels = verified.head.subject.filtration.value().levels;
  std::vector<std::string> texts, numbers(levels.size());
  numbers.emplace_back("null");
  const std::vector<Bar>& bars = verified.found.bars[degree];
  for (const size_t i : in_order(bars)) {
    for (const Rank rank : {bars[i].birth, bars[i].death}) {
      if (numbers[rank].empty()) numbers[rank] = level_text(levels[rank]);
    }
    texts.push_back('[' + numbers[bars[i].birth] + ',' + numbers[bars[i].death] + ']');
  }
  return texts;
}

}  // namespace homcert::checker
