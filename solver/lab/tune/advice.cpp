#include "solver/lab/tune/advice.hpp"

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "common/format/json.hpp"
#include "solver/lab/thresholds.hpp"

namespace homcert::tune {
namespace {

// Where all was marked, the extra objects lie among the marks.
bool seems_partly_marked(const Example& example, const Comparison& comparison) {
  if (example.marks.size() < 10) return false;
  const auto [left, right] = std::ranges::minmax(example.marks, {}, &Place::x);
  const auto [top, bottom] = std::ranges::minmax(example.marks, {}, &Place::y);
  const double box = (right.x - left.x) * (bottom.y - top.y);
  const auto area = static_cast<double>(comparison.mask.width() * comparison.mask.height());
  const auto beyond = [&, low = Place{left.x, top.y}, high = Place{right.x, bottom.y}](const Place& place) {
    return place.x < low.x || place.x > high.x || place.y < low.y || place.y > high.y;
  };
  const size_t outside = std::ranges::count_if(comparison.extra, beyond);
  return box < 0.7 * area && 5 * outside > comparison.found.size() && 3 * outside > 2 * comparison.extra.size();
}

bool differ_in_type(const Example& one, const Example& other) {
  const auto type = [](const Marker& marker) { return marker.raw.type.index(); };
  return !std::ranges::equal(one.segmentation.markers, other.segmentation.markers, {}, type, type);
}

}  // namespace

std::vector<Message> advice_on(const Tuning& tuning, const std::vector<Example>& examples, const Recipe& given) {
  std::vector<Message> advice;
  if (!given.thresholds.empty() && solver::thresholds_vary(given)) {
    advice.push_back(coded("adaptive_replaced"));
  }
  for (size_t i = 0; i < examples.size(); ++i) {
    if (seems_partly_marked(examples[i], tuning.comparisons[i])) {
      advice.push_back(coded("partly_marked", {{"image", examples[i].name}}));
    }
    if (differ_in_type(examples[i], examples[0])) {
      advice.push_back(coded("other_bit_depth", {{"image", examples[i].name}}));
    }
  }
  if (tuning.fitted.marks() < 30) {
    advice.push_back(coded("few_marks", {{"marks", tuning.fitted.marks()}}));
  }
  if (tuning.held_out.f1() < 0.6) {
    advice.push_back(coded("poor_agreement"));
  }
  return advice;
}

std::vector<std::string> recipe_sentences(const Recipe& recipe, const Example& example) {
  const std::vector<Marker>& markers = example.segmentation.markers;
  std::vector<std::string> sentences;
  for (size_t i = 0; i < markers.size(); ++i) {
    std::string& text = sentences.emplace_back("Marker " + std::to_string(i + 1) + ": ");
    if (recipe.project) text += "maximum projection, then ";
    if (const std::string filters = say(filter_words(recipe, i)); !filters.empty()) (text += filters) += ", then ";
    (text += recipe.invert ? "values < " : "values >= ") += level_text(solver::threshold_asked(recipe, i).value);
    if (const std::string puncta = say(puncta_words(recipe, i)); !puncta.empty()) (text += ", in puncta ") += puncta;
    text += '.';
  }
  const std::string unit = markers[0].raw.shape.size() == 3 ? "voxel" : "pixel";
  std::string sizes = recipe.filter.min > 1 ? "at least " + counted(recipe.filter.min, unit) : "";
  if (recipe.filter.max != UINT64_MAX)
    sizes += (sizes.empty() ? "at most " : " and at most ") + counted(recipe.filter.max, unit);
  sentences.push_back((markers.size() > 1 ? "Overlaps of " : "Objects of ") + (sizes.empty() ? "any size" : sizes) +
                      " are counted.");
  return sentences;
}

std::string validation_words(const Tuning& tuning) {
  if (tuning.contest && tuning.contest->current_is_kept) return "it is the current recipe, and no fit was better";
  if (tuning.folds == 0) return "all thresholds were given, so nothing was fitted";
  const bool grouped = tuning.comparisons.size() > tuning.folds;
  return "each of " + std::to_string(tuning.folds) +
         (!tuning.by_image ? " strips"
          : grouped        ? " sets of images"
                           : " images") +
         " was left out in turn";
}

std::string origin_words(const Current& current) {
  std::string origin = current.file.empty() ? "the steps that you gave" : "that in " + current.file;
  if (!current.saw_every_image) return origin;
  return origin + ", with the automatic thresholds " + json_text(parse_json(recipe_json(current.recipe))["threshold"]);
}

std::string contest_sentence(const Contest& contest) {
  const double current = contest.current.score.f1();
  if (contest.current_is_kept) {
    return contest.fitted.f1() > current
               ? "The current recipe is kept: the fit is better only on the marks that it was fitted to."
               : "The current recipe is kept: the fit is no better.";
  }
  if (contest.held_out.f1() >= current || contest.current.score.found == 0) return "The fit is saved.";
  return "The fit is saved: the automatic thresholds too have seen every image, so all marks decide.";
}

std::string score_text(double score) {
  const int64_t hundredths = std::llround(100 * score);
  return std::to_string(hundredths / 100) + '.' + std::to_string(100 + hundredths % 100).substr(1);
}

}  // namespace homcert::tune
