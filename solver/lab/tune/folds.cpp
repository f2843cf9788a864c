#include "solver/lab/tune/folds.hpp"

#include <algorithm>
#include <numeric>

namespace homcert::tune {

Folds::Folds(const std::vector<Example>& examples)
    : count_(std::min(examples.size(), most_folds)), strips_(examples.size()) {
  std::vector<size_t> marks(count_);
  for (size_t i = 0; i < examples.size(); ++i) marks[i % count_] += examples[i].marks.size();
  const size_t all = std::reduce(marks.begin(), marks.end()), fewest_left = all - std::ranges::max(marks);
  by_image_ = fewest_left >= std::max(fewest_marks, all / 4);
  if (!by_image_) count_ = most_folds;

  for (size_t i = 0; i < examples.size(); ++i) {
    Strips& strips = strips_[i];
    strips.first_fold = i;
    std::vector<Place> places = examples[i].marks;
    if (by_image_ || places.size() < count_) continue;
    const auto extent = [&](double Place::*axis) {
      const auto [least, most] = std::ranges::minmax(places, {}, axis);
      return most.*axis - least.*axis;
    };
    if (extent(&Place::y) > extent(&Place::x)) strips.axis = &Place::y;
    std::ranges::sort(places, {}, strips.axis);
    for (size_t fold = 1; fold < count_; ++fold) {
      const size_t next = fold * places.size() / count_;
      strips.cuts.push_back(std::midpoint(places[next - 1].*strips.axis, places[next].*strips.axis));
    }
  }
}

size_t Folds::of(size_t example, const Place& place) const {
  const Strips& strips = strips_[example];
  const auto strip = std::ranges::upper_bound(strips.cuts, place.*strips.axis) - strips.cuts.begin();
  return (strips.first_fold + strip) % count_;
}

}  // namespace homcert::tune
