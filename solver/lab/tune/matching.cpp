#include "solver/lab/tune/matching.hpp"

#include <algorithm>

#include "common/recipe/puncta.hpp"

namespace homcert::tune {

std::vector<Object> counted_objects(const Mask& mask, const Recipe& recipe) {
  const Puncta puncta = find_puncta(mask, recipe.connectivity);
  std::vector<Object> objects(puncta.sizes.size());
  const size_t height = mask.height();
  size_t slice = 0;
  for (const Puncta::Run& run : puncta.runs) {
    while (run.row >= (slice + 1) * height) ++slice;
    const double length = run.end - run.begin;
    Object& object = objects[run.punctum];
    object.x += length * (run.begin + (length - 1) / 2);
    object.y += length * static_cast<double>(run.row - slice * height);
    object.z += length * static_cast<double>(slice);
  }
  size_t kept = 0;
  for (size_t i = 0; i < objects.size(); ++i) {
    if (!recipe.filter.passes(puncta.sizes[i])) continue;
    const auto size = static_cast<double>(puncta.sizes[i]);
    objects[kept++] = {objects[i].x / size, objects[i].y / size, objects[i].z / size, puncta.sizes[i]};
  }
  objects.resize(kept);
  return objects;
}

MarkIndex::MarkIndex(std::vector<Place> marks, double tolerance, const std::vector<size_t>& shape)
    : marks_(std::move(marks)),
      tolerance_(tolerance),
      side_(std::max(tolerance, 8.0)),
      columns_(static_cast<size_t>(static_cast<double>(shape.back()) / side_) + 1),
      rows_(static_cast<size_t>(static_cast<double>(shape[shape.size() - 2]) / side_) + 1),
      squares_(columns_ * rows_) {
  const auto square = [&](double at, size_t count) {
    return std::min(static_cast<size_t>(std::max(at, 0.0) / side_), count - 1);
  };
  for (uint32_t mark = 0; mark < marks_.size(); ++mark) {
    const Place& place = marks_[mark];
    for (size_t y = square(place.y - tolerance, rows_); y <= square(place.y + tolerance, rows_); ++y) {
      for (size_t x = square(place.x - tolerance, columns_); x <= square(place.x + tolerance, columns_); ++x) {
        squares_[y * columns_ + x].push_back(mark);
      }
    }
  }
}

std::span<const uint32_t> MarkIndex::around(const Object& object) const {
  return squares_[static_cast<size_t>(object.y / side_) * columns_ + static_cast<size_t>(object.x / side_)];
}

bool MarkIndex::reaches(size_t mark, const Object& object) const {
  const Place& place = marks_[mark];
  const double x = place.x - object.x, y = place.y - object.y, z = place.z.value_or(object.z) - object.z;
  return x * x + y * y + z * z < tolerance_ * tolerance_;
}

Matching::Matching(const MarkIndex& index) : index_(index), partner_(index.marks().size()), seen_(partner_.size()) {}

std::optional<size_t> Matching::add(const Object& object) {
  constexpr size_t start = SIZE_MAX;
  const auto step_from = [&](const Object& moving, size_t from) {
    for (const uint32_t mark : index_.around(moving)) {
      if (seen_[mark] != 0 || !index_.reaches(mark, moving)) continue;
      seen_[mark] = 1;
      steps_.push_back({mark, from});
    }
  };
  steps_.clear();
  step_from(object, start);
  size_t last = 0;
  for (; last < steps_.size() && partner_[steps_[last].mark] != nullptr; ++last) {
    step_from(*partner_[steps_[last].mark], last);
  }
  // The marks of a search that fails stay seen: no later path can get out through them.
  if (last == steps_.size()) return std::nullopt;
  for (size_t at = last; at != start; at = steps_[at].from) {
    partner_[steps_[at].mark] = steps_[at].from == start ? &object : partner_[steps_[steps_[at].from].mark];
  }
  for (const Step& step : steps_) seen_[step.mark] = 0;
  return steps_[last].mark;
}

}  // namespace homcert::tune
