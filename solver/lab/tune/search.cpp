#include "solver/lab/tune/search.hpp"

#include <algorithm>
#include <numeric>

#include "common/format/parallel.hpp"
#include "common/recipe/filters/filters.hpp"
#include "common/recipe/foreground.hpp"

namespace homcert::tune {

Search::Search(const std::vector<Example>& examples, const Candidates& candidates, const Folds& folds, double tolerance,
               size_t threads)
    : candidates_(candidates), folds_(folds), tolerance_(tolerance), threads_(threads) {
  size_t margin = 0;
  for (const Recipe& filters : candidates.filters) margin = std::max(margin, reach_of(filters));
  // The ball comes first and is never varied, so it rolls once, over the whole image.
  Recipe ball;
  ball.filters["rolling_ball"] = candidates.filters[0].filter_size("rolling_ball");
  parts_.reserve(examples.size());
  for (const Example& example : examples) {
    const Window window = window_of(example.segmentation, margin);
    Segmentation part{.markers = example.segmentation.markers};
    run_tasks(part.markers.size(), threads, [&](size_t i) {
      part.markers[i].raw = cropped(apply_filters(part.markers[i].raw, ball.filters_of(i)).whole(), window);
    });
    if (const auto& region = example.segmentation.region) part.region = Region{.mask = cropped(region->mask, window)};
    std::vector<Place> marks = example.marks;
    std::vector<size_t> mark_folds;
    mark_folds.reserve(marks.size());
    for (Place& mark : marks) {
      mark_folds.push_back(folds.of(parts_.size(), mark));
      mark.x -= static_cast<double>(window.left);
      mark.y -= static_cast<double>(window.top);
    }
    MarkIndex index(std::move(marks), tolerance, part.markers[0].raw.shape);
    parts_.push_back({window, std::move(part), std::move(index), std::move(mark_folds)});
  }

  constexpr std::array<size_t, most_markers + 1> rungs_by_open_markers{1, 32, 16, 11};
  const size_t open = std::ranges::count(candidates.held_thresholds, std::optional<Level>());
  for (const auto& held : candidates.held_thresholds) rungs_.push_back(held ? 1 : rungs_by_open_markers.at(open));
}

std::vector<Ladder> Search::apply(const Recipe& filters) {
  const size_t markers = rungs_.size();
  for (Part& part : parts_) {
    part.segmentation.recipe = filters;
    part.segmentation.recipe.filters.erase("rolling_ball");
  }
  run_tasks(parts_.size() * markers, threads_, [&](size_t task) {
    Segmentation& segmentation = parts_[task / markers].segmentation;
    Marker& marker = segmentation.markers[task % markers];
    marker.filtered = apply_filters(marker.raw, segmentation.recipe.filters_of(task % markers));
  });
  std::vector<Ladder> ladders(markers);
  run_tasks(markers, threads_, [&](size_t i) {
    for (const Part& part : parts_) ladders[i].add(part.segmentation, i, part.index.marks(), tolerance_);
    ladders[i].finish();
  });
  return ladders;
}

Level Search::threshold(const std::vector<Ladder>& ladders, size_t marker, double height) const {
  return candidates_.held_thresholds[marker].value_or(ladders[marker].at(height));
}

// Objects join the matching from the largest down, so that one matching serves every least size.
void Search::score(size_t part_number, const Mask& mask, std::vector<FoldScores>& scores) const {
  const Part& part = parts_[part_number];
  std::vector<Object> objects = counted_objects(mask, part.segmentation.recipe);
  FoldScores so_far;
  for (const size_t fold : part.mark_folds) ++so_far[fold].missed;
  Matching matching(part.index);
  auto next = objects.begin();
  for (size_t size = scores.size(); size-- > 0;) {
    const uint64_t least = candidates_.min_sizes[size];
    const auto end =
        std::stable_partition(next, objects.end(), [&](const Object& object) { return object.size >= least; });
    for (; next != end; ++next) {
      if (const std::optional<size_t> mark = matching.add(*next)) {
        ++so_far[part.mark_folds[*mark]].found;
        --so_far[part.mark_folds[*mark]].missed;
      } else {
        const Place place{next->x + static_cast<double>(part.window.left),
                          next->y + static_cast<double>(part.window.top)};
        ++so_far[folds_.of(part_number, place)].extra;
      }
    }
    for (size_t fold = 0; fold < most_folds; ++fold) scores[size][fold] += so_far[fold];
  }
}

Landscape Search::survey(const std::vector<Ladder>& ladders) const {
  Landscape landscape{rungs_, {}};
  const size_t markers = rungs_.size(), most_rungs = std::ranges::max(rungs_);
  const size_t cells = std::reduce(rungs_.begin(), rungs_.end(), size_t{1}, std::multiplies<>());
  landscape.cells.assign(cells, std::vector<FoldScores>(candidates_.min_sizes.size()));
  for (size_t part = 0; part < parts_.size(); ++part) {
    const Segmentation& segmentation = parts_[part].segmentation;
    std::vector<Mask> masks(markers * most_rungs);
    run_tasks(masks.size(), threads_, [&](size_t i) {
      const size_t marker = i / most_rungs, rung = i % most_rungs;
      if (rung >= rungs_[marker]) return;
      masks[i] = segmentation.marker_mask(marker, threshold(ladders, marker, landscape.height(marker, rung)));
      if (segmentation.region) intersect(masks[i], segmentation.region->mask);
    });
    run_tasks(cells, threads_, [&](size_t cell) {
      Mask overlap = masks[landscape.rung(cell, 0)];
      for (size_t i = 1; i < markers; ++i) intersect(overlap, masks[i * most_rungs + landscape.rung(cell, i)]);
      score(part, overlap, landscape.cells[cell]);
    });
  }
  return landscape;
}

std::vector<Fitted> Search::fit(const Recipe& filters) {
  const std::vector<Ladder> ladders = apply(filters);
  const Landscape landscape = survey(ladders);
  std::vector<Fitted> fits(folds_.count() + 1);
  run_tasks(fits.size(), threads_, [&](size_t i) {
    const Optimum optimum = broad_optimum(landscape, i == 0 ? std::nullopt : std::optional(i - 1));
    Recipe recipe = filters;
    recipe.filter.min = candidates_.min_sizes[optimum.min_size];
    recipe.thresholds.clear();
    std::vector<Level> levels(ladders.size());
    for (size_t marker = 0; marker < levels.size(); ++marker) {
      levels[marker] = threshold(ladders, marker, optimum.heights[marker]);
      recipe.thresholds.push_back({Threshold::Method::value, levels[marker]});
    }
    std::vector<FoldScores> scores(candidates_.min_sizes.size());
    for (size_t part = 0; part < parts_.size(); ++part) score(part, parts_[part].segmentation.mask(levels), scores);
    // Where the marks cannot decide, a difference of Gaussians wins: another image's background does not move it.
    const double preference = filters.filter_size("dog").any() ? optimum.noise / 2 : 0;
    fits[i] = {optimum.merit + preference, std::move(recipe), scores[optimum.min_size]};
  });
  return fits;
}

}  // namespace homcert::tune
