#include "common/recipe/roi_counts.hpp"

#include <algorithm>
#include <numeric>

#include "common/io/blank_mask.hpp"
#include "common/recipe/foreground.hpp"
#include "common/recipe/puncta.hpp"

namespace homcert {
namespace {

// The box around a ROI, on the slices that the ROI applies to.
struct Block {
  Block(const Outlines& alone, const Mask& image, const Recipe& recipe)
      : box(box_around(alone, image.height(), image.width(), recipe.width)),
        depth(image.depth()),
        image_height(image.height()) {
    if (const size_t slice = alone.rois[0].slice; recipe.own_planes && image.dimension() == 3 && slice != 0) {
      first_slice = slice - 1;
      depth = 1;
    }
  }

  size_t rows() const { return depth * box.height; }
  size_t image_row(size_t row) const {
    return (first_slice + row / box.height) * image_height + box.top + row % box.height;
  }

  // The pixels of the image's mask that are also in `kept`. That is a mask of the block, or of each of its slices.
  Mask part_of(const Mask& image, const Mask& kept) const {
    Mask part = blank_mask({depth, box.height, box.width});
    for (size_t row = 0; row < rows(); ++row) {
      const auto words = image.row(image_row(row)).subspan(box.left / 64, part.words_per_row());
      std::ranges::transform(words, kept.row(row % kept.rows()), part.row(row).begin(), std::bit_and());
    }
    return part;
  }

  Box box;
  size_t first_slice = 0, depth, image_height;
};

// Finds the steps of a skeleton by their places.
class StepIndex {
 public:
  explicit StepIndex(const Skeleton& skeleton) : skeleton_(skeleton), by_place_(skeleton.steps.size()) {
    std::iota(by_place_.begin(), by_place_.end(), 0);
    std::ranges::sort(by_place_, {}, [&](size_t step) { return place_of(step); });
  }

  Length length_in(const Block& block, const Mask& inside) const {
    std::vector<size_t> steps;
    for (size_t row = 0; row < block.rows(); ++row) {
      const auto first_from = [&](size_t x) {
        return std::ranges::lower_bound(by_place_, std::pair(block.image_row(row), x), {},
                                        [&](size_t step) { return place_of(step); });
      };
      std::copy_if(first_from(block.box.left), first_from(block.box.left + block.box.width), std::back_inserter(steps),
                   [&](size_t step) { return inside.at(row, skeleton_.steps[step].x - block.box.left); });
    }
    std::ranges::sort(steps);  // a sum depends on its order
    return skeleton_.length_of(steps);
  }

 private:
  std::pair<size_t, size_t> place_of(size_t step) const { return {skeleton_.steps[step].row, skeleton_.steps[step].x}; }

  const Skeleton& skeleton_;
  std::vector<size_t> by_place_;
};

Outlines by_itself(const Region& region, const Roi& roi) {
  Outlines alone;
  alone.copy_roi(region.outlines, roi);
  return alone;
}

}  // namespace

std::optional<std::vector<RoiCount>> roi_counts(const Region& region, const Mask& overlap,
                                                const std::optional<Skeleton>& skeleton, const Recipe& recipe) {
  // A small file could list the whole image over and over.
  constexpr uint64_t most_pixels = 1ULL << 35;
  uint64_t pixels = 0;
  for (const Roi& roi : region.outlines.rois) {
    const Block block(by_itself(region, roi), overlap, recipe);
    if ((pixels += block.rows() * block.box.width) > most_pixels) return std::nullopt;
  }
  const std::unique_ptr<StepIndex> steps = skeleton && pixels > 0 ? std::make_unique<StepIndex>(*skeleton) : nullptr;
  std::vector<RoiCount> counts;
  for (const Roi& roi : region.outlines.rois) {
    Outlines alone = by_itself(region, roi);
    const Block block(alone, overlap, recipe);
    const Mask inside = block.part_of(region.mask, paint(alone, block.box, recipe.width));
    counts.push_back({roi.name.empty() ? "ROI " + std::to_string(counts.size() + 1) : roi.name,
                      count_objects(block.part_of(overlap, inside), recipe), count_pixels(inside),
                      alone.measured_lines()});
    if (steps) counts.back().skeleton = steps->length_in(block, inside);
  }
  return counts;
}

}  // namespace homcert
