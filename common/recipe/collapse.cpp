// Each test starts with what the sample of rows can tell at once, and good images leave it there.
#include "common/recipe/collapse.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "common/recipe/foreground.hpp"
#include "common/recipe/puncta.hpp"
#include "common/recipe/row_sample.hpp"

namespace homcert {
namespace {

using Values = std::vector<double>;

// The values on one side of a threshold. NaN is on neither.
struct Side {
  double level;
  bool below;

  Side other() const { return {level, !below}; }
  bool has(double value) const { return below ? value < level : value >= level; }
  double share_of(const Values& values) const {
    size_t own = 0, others = 0;
    for (const double value : values) {
      own += has(value) ? 1 : 0;
      others += other().has(value) ? 1 : 0;
    }
    return own == 0 ? 0 : static_cast<double>(own) / static_cast<double>(own + others);
  }
};

Values sorted_numbers(Values values) {
  std::erase_if(values, [](double value) { return std::isnan(value); });
  std::ranges::sort(values);
  return values;
}

std::optional<double> otsu_of(const Values& values) {
  if (values.empty()) return {};
  const Choice choice = choose_threshold(Stack{{1, values.size()}, std::span(values), nullptr}, {});
  if (choice.basis != Choice::Basis::otsu && choice.basis != Choice::Basis::two_values) return {};
  return static_cast<double>(choice.level);
}

// An estimate needs few digits.
Json estimate(double value) {
  double scale = 1;
  while (std::abs(value) * scale < 1000 && scale < 1e15) scale *= 10;
  return level_json(std::round(value * scale) / scale);
}

// Between each value, as `seen` makes it, and the next in its row: 0 for noise, and near 1 for large objects.
template <class Seen>
double likeness_of_neighbours(const Values& values, size_t width, Seen seen) {
  double pairs = 0, sum = 0, squares = 0, steps = 0, origin = 0;
  for (size_t start = 0; start < values.size(); start += width) {
    for (size_t i = start + 1; i < start + width; ++i) {
      if (std::isnan(values[i - 1]) || std::isnan(values[i])) continue;
      if (pairs++ == 0) origin = seen(values[i]);
      const double left = seen(values[i - 1]) - origin, right = seen(values[i]) - origin;
      sum += left + right;
      squares += left * left + right * right;
      steps += (left - right) * (left - right);
    }
  }
  const double spread = pairs == 0 ? 0 : squares - sum * sum / (2 * pairs);
  return spread > 0 ? 1 - steps / spread : 1;
}

double coherence(const RowSample& sample, const Side& side) {
  return likeness_of_neighbours(sample.filtered, sample.width, [&](double value) { return side.has(value) ? 1. : 0.; });
}

struct Peak {
  size_t pixel;
  double rise;  // how far it is from the background
};

double rise_at(const Samples& row, size_t x, double background) {
  return std::visit([&](auto samples) { return std::abs(static_cast<double>(samples[x]) - background); }, row);
}

std::vector<Peak> peaks_of(const Raster& raw, const Puncta& objects, double background) {
  std::vector<Peak> peaks;
  RowCursor cursor(raw);
  for (const Puncta::Run& run : objects.runs) {
    const Samples row = cursor.row(run.row);
    for (size_t x = run.begin; x < run.end; ++x) {
      const Peak here{run.row * raw.width() + x, rise_at(row, x, background)};
      if (run.punctum == peaks.size()) peaks.push_back(here);
      if (here.rise > peaks[run.punctum].rise) peaks[run.punctum] = here;
    }
  }
  return peaks;
}

// Light spreads over neighbouring pixels, and a fault of the camera does not. Filters would blur that difference.
bool are_mostly_spikes(const Raster& raw, const Puncta& objects, double background) {
  const size_t width = raw.width(), height = raw.height();
  const std::vector<Peak> peaks = peaks_of(raw, objects, background);
  std::vector<std::pair<size_t, size_t>> neighbours;  // a pixel, and the peak beside it
  for (size_t i = 0; i < peaks.size(); ++i) {
    const size_t pixel = peaks[i].pixel, x = pixel % width, y = pixel / width % height;
    if (x > 0) neighbours.emplace_back(pixel - 1, i);
    if (x + 1 < width) neighbours.emplace_back(pixel + 1, i);
    if (y > 0) neighbours.emplace_back(pixel - width, i);
    if (y + 1 < height) neighbours.emplace_back(pixel + width, i);
  }
  std::ranges::sort(neighbours);
  std::vector<bool> is_spike(peaks.size(), true);
  RowCursor cursor(raw);
  for (const auto& [pixel, i] : neighbours) {
    if (4 * rise_at(cursor.row(pixel / width), pixel % width, background) > peaks[i].rise) is_spike[i] = false;
  }
  return 2 * static_cast<size_t>(std::count(is_spike.begin(), is_spike.end(), true)) > peaks.size();
}

double middle_of(Values values) {
  std::erase_if(values, [](double value) { return std::isnan(value); });
  if (values.empty()) return 0;
  const auto middle = values.begin() + std::ssize(values) / 2;
  std::ranges::nth_element(values, middle);
  return *middle;
}

// Either single pixels, or a speck of dirt that outshines a picture with many more objects.
Message outliers(const Marker& marker, const RowSample& sample, const Side& side, double share) {
  if (share > 0.01) return {};
  const Mask mask = foreground(marker.filtered, marker.threshold, side.below);
  const Puncta objects = find_puncta(mask, Connectivity::full);
  const uint64_t pixels = count_pixels(mask);
  const bool spikes = are_mostly_spikes(marker.raw, objects, middle_of(sample.raw));
  if (!spikes && objects.sizes.size() > 5 && pixels > 4 * objects.sizes.size()) return {};

  // Filters spread an outlier, and outliers differ in height. So more is left out than what passes.
  Values rest = sorted_numbers(sample.filtered);
  if (side.below) std::ranges::reverse(rest);
  rest.resize(rest.size() - static_cast<size_t>(static_cast<double>(rest.size()) * (0.0005 + 4 * share)));
  const std::optional<double> better = otsu_of(rest);
  if (!better) return {};
  const double background = rest[rest.size() / 2];
  const Side picture{*better, side.below};
  const bool has_objects = coherence(sample, picture) > 0.3;
  const bool is_far = std::abs(side.level - background) > 8 * std::abs(picture.level - background);
  const double all = static_cast<double>(mask.rows() * mask.width());
  const bool outshines = has_objects && is_far && picture.share_of(rest) * all > 5 * static_cast<double>(pixels);
  if (!spikes && !outshines) return {};
  return coded("threshold_on_outliers",
               {{"pixels", pixels}, {"dark", side.below}, {"better", estimate(*better)}, {"has_objects", has_objects}});
}

// What is left of the rows without the padding at their ends.
struct Picture {
  template <class IsPadding>
  Picture(const RowSample& sample, IsPadding is_padding) {
    size_t rows = 0, changes = 0;
    for (size_t start = 0; start < sample.raw.size(); start += sample.width) {
      size_t begin = start, end = start + sample.width;
      while (begin < end && is_padding(begin)) ++begin;
      while (begin < end && is_padding(end - 1)) --end;
      rows += begin < end ? 1 : 0;
      for (size_t i = begin; i < end; ++i) changes += i > begin && sample.raw[i] != sample.raw[i - 1] ? 1 : 0;
      values.insert(values.end(), sample.filtered.data() + begin, sample.filtered.data() + end);
    }
    if (rows > 0) breadth = static_cast<double>(values.size()) / static_cast<double>(rows * sample.width);
    is_flat = 4 * changes < values.size();
  }

  Values values;
  double breadth = 0;  // as a share of the image's
  bool is_flat = true;
};

// `side` is the padding's. Padding that is not `of_one_value` may be the background of one large object.
Message border(const RowSample& sample, const Side& side, const Picture& picture, bool of_one_value) {
  const auto kept = static_cast<double>(picture.values.size()), all = static_cast<double>(sample.raw.size());
  const double beyond = side.other().share_of(picture.values);
  const bool is_wide = picture.breadth > 0.45, is_solid = is_wide && beyond > 0.9;
  if (picture.breadth < 0.2 || beyond < 0.3 || !(of_one_value || is_solid)) return {};
  if (all - kept <= (1 - beyond) * kept) return {};  // it is the lesser part of its side
  const std::optional<double> better = otsu_of(picture.values);
  if (!better) return {};
  const double excess = of_one_value && is_wide ? 2 : 3;
  const bool hides_objects = beyond > excess * Side{*better, !side.below}.share_of(picture.values);
  if (!hides_objects && !(of_one_value && is_solid && !picture.is_flat)) return {};
  return coded("threshold_on_border", {{"dark", side.below}, {"better", estimate(*better)}});
}

Message border(const RowSample& sample, const Side& side) {
  double extreme = side.below ? HUGE_VAL : -HUGE_VAL;
  for (const double value : sample.raw) extreme = side.below ? std::min(extreme, value) : std::max(extreme, value);
  Message found = border(sample, side, Picture(sample, [&](size_t i) { return sample.raw[i] == extreme; }), true);
  if (!found.empty() || !side.below) return found;
  return border(sample, side, Picture(sample, [&](size_t i) { return side.has(sample.filtered[i]); }), false);
}

// A filter makes blobs of noise. But then the split is near the middle, and the raw pixels still show what they are.
bool cuts_noise(const RowSample& sample, const Side& smaller, double share, bool has_filters) {
  constexpr double unrelated = 0.1, enough_pixels = 100;
  if (share * static_cast<double>(sample.raw.size()) < enough_pixels) return false;
  if (coherence(sample, smaller) < unrelated) return true;
  if (!has_filters) return false;
  const double likeness = likeness_of_neighbours(sample.raw, sample.width, std::identity());
  return likeness < (share > 0.25 ? unrelated : 0.01);
}

bool is_mask(const Marker& marker, const RowSample& sample) {
  const double first = sample.raw[0];
  const auto other = std::ranges::find_if(sample.raw, [&](double value) { return value != first; });
  const auto is_third = [&](double value) { return value != first && value != *other; };
  return std::none_of(other, sample.raw.end(), is_third) &&
         choose_threshold(marker.raw, {}).basis != Choice::Basis::otsu;
}

}  // namespace

Message collapse_of(const Marker& marker, bool has_filters) {
  const bool by_otsu = marker.basis == Choice::Basis::otsu || marker.basis == Choice::Basis::two_values;
  if (!by_otsu && marker.basis != Choice::Basis::percentile) return {};
  const RowSample sample(marker);
  if (is_mask(marker, sample)) return {};
  const Side upper{static_cast<double>(marker.threshold), false};
  const double upper_share = upper.share_of(sample.filtered), share = std::min(upper_share, 1 - upper_share);
  const Side smaller = upper_share > 0.5 ? upper.other() : upper;
  Message found;
  if (by_otsu) found = outliers(marker, sample, smaller, share);
  if (by_otsu && found.empty()) found = border(sample, upper.other());
  if (by_otsu && found.empty()) found = border(sample, upper);
  if (found.empty() && cuts_noise(sample, smaller, share, has_filters)) found = coded("threshold_in_noise");
  return found;
}

}  // namespace homcert
