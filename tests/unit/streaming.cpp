// What is found in bands is what is found in the whole image. Other tests hold that against ImageJ and SciPy.
#include <doctest/doctest.h>

#include <cmath>
#include <random>

#include "common/recipe/arrays.hpp"
#include "common/recipe/pixels.hpp"
#include "common/recipe/prepare.hpp"

namespace {

using namespace homcert;

using Keys = std::vector<std::pair<std::string, std::string>>;

// Blobs on a slope with noise, over much of the type's range. Floats may have values that are not finite.
template <class T>
Stack random_picture(std::mt19937& random, const std::vector<size_t>& shape, bool has_gaps) {
  const size_t width = shape.back(), height = shape[shape.size() - 2];
  const double range =
      std::is_integral_v<T> ? std::min(1e12, 0.9 * static_cast<double>(std::numeric_limits<T>::max())) : 1000;
  std::vector<T> samples(width * height * (shape.size() == 3 ? shape[0] : 1));
  for (size_t i = 0; i < samples.size(); ++i) {
    const size_t row = i / width;
    const auto x = static_cast<double>(i % width), y = static_cast<double>(row);
    const double wave = std::sin(x / 2 + y / 31) * std::sin(y / 3) + std::sin(y / 17),
                 noise = static_cast<double>(random() % 100) / 100;
    samples[i] = static_cast<T>(range * ((wave + noise + 2) / 5 - (std::is_signed_v<T> ? 0.5 : 0)));
    if constexpr (std::is_floating_point_v<T>) {
      if (has_gaps && random() % 40 == 0)
        samples[i] = random() % 2 == 0 ? std::numeric_limits<T>::quiet_NaN() : std::numeric_limits<T>::infinity();
    }
  }
  return make_stack(shape, std::move(samples));
}

using PictureMaker = Stack (*)(std::mt19937&, const std::vector<size_t>&, bool);
constexpr std::array<PictureMaker, 10> of_every_type{
    random_picture<uint8_t>,  random_picture<int8_t>,  random_picture<uint16_t>, random_picture<int16_t>,
    random_picture<uint32_t>, random_picture<int32_t>, random_picture<uint64_t>, random_picture<int64_t>,
    random_picture<float>,    random_picture<double>};

Inputs inputs_of(const std::vector<Stack>& markers, size_t band_rows) {
  Inputs inputs;
  for (const Stack& marker : markers)
    inputs.data.push_back(read_origin(Array{"marker.npy", marker.shape, marker.samples}, 1));
  inputs.banding = band_rows == 0 ? always_held : Banding{0, band_rows};
  return inputs;
}

Recipe recipe_of(const Keys& keys) { return RecipeChoice{.keys = keys}.settled(); }

TEST_CASE("each filter gives the same pixels and mask in bands, for every type and height of band") {
  // A ball shrinks the image by 1, 2, 4 or 8, and each picture is taller than its filter's halo.
  const std::vector<std::pair<Keys, size_t>> filters{
      {{}, 5},
      {{{"median", "2"}}, 11},
      {{{"gaussian", "1.3"}}, 15},
      {{{"top_hat", "3"}}, 17},
      {{{"dog", "0.9"}}, 15},
      {{{"rolling_ball", "3"}}, 33},
      {{{"rolling_ball", "12"}}, 75},
      {{{"rolling_ball", "35"}}, 170},
      {{{"rolling_ball", "101"}}, 401},
      {{{"rolling_ball", "2"}, {"median", "1"}, {"gaussian", "0.57"}, {"top_hat", "2"}, {"dog", "0.5"}}, 60}};
  std::mt19937 random(1);
  for (const PictureMaker make : of_every_type) {
    for (const auto& [keys, height] : filters) {
      for (const bool has_gaps : {false, true}) {
        const std::vector<size_t> shape =
            has_gaps ? std::vector<size_t>{2, height, 5} : std::vector<size_t>{height, 19};
        const std::vector<Stack> markers{make(random, shape, has_gaps)};
        const Recipe recipe = recipe_of(keys);
        const Segmentation whole = read_segmentation(inputs_of(markers, 0), recipe);
        const Stack pixels = whole.markers[0].filtered.whole();
        // Every height up to 17, and then enough to meet each place in a block.
        for (size_t rows = height < 100 ? 1 : height / 8; rows <= height + 1; rows += rows < 17 ? 1 : height / 8 | 1) {
          INFO(recipe_json(recipe), ", type ", pixels.samples.index(), ", rows ", rows);
          const Segmentation streamed = read_segmentation(inputs_of(markers, rows), recipe);
          REQUIRE_FALSE(streamed.markers[0].filtered.is_held());
          REQUIRE(streamed.markers[0].filtered.type.index() == pixels.samples.index());
          REQUIRE((sample_bytes(streamed.markers[0].filtered.whole().samples) == sample_bytes(pixels.samples)));
          REQUIRE((streamed.mask() == whole.mask()));
        }
      }
    }
  }
}

TEST_CASE("thresholds, figures, warnings and levels are the same in bands") {
  const std::vector<Keys> choices{{{"gaussian", "0.8"}},
                                  {{"threshold", "80%"}},
                                  {{"threshold", "1e15"}},
                                  {{"z_range", "2-3"}},
                                  {{"project", "max"}},
                                  {{"invert", "true"}},
                                  {{"punctum_min_size", "3"}},
                                  {{"within", "1"}},
                                  {{"barcode", "true"}},
                                  {{"barcode", "true"}, {"threshold", "20"}},
                                  {{"barcode", "true"}, {"distance", "true"}}};
  std::mt19937 random(2);
  size_t followed = 0, warned = 0;
  for (int trial = 0; trial < 150; ++trial) {
    const std::vector<size_t> shape{3, 27 + random() % 9, 26};
    std::vector<Stack> markers{of_every_type.at(random() % 10)(random, shape, trial % 3 == 0)};
    if (trial % 2 == 0)
      markers.push_back(trial % 10 == 0 ? markers[0] : of_every_type.at(random() % 10)(random, shape, false));
    if (trial % 7 == 0) {  // hot pixels on a flat field
      std::vector<uint16_t> field(shape[0] * shape[1] * shape[2]);
      for (uint16_t& value : field) value = static_cast<uint16_t>(random() % 400 == 0 ? 60000 : random() % 5);
      markers[0] = make_stack(shape, std::move(field));
    }
    Keys keys;
    for (const size_t choice : {random() % choices.size(), random() % choices.size()}) {
      keys.insert(keys.end(), choices[choice].begin(), choices[choice].end());
    }
    const auto outcome = [&](size_t rows) -> std::optional<Prepared> {
      try {
        return apply_recipe(inputs_of(markers, rows), recipe_of(keys));
      } catch (const RecipeError&) {
        return std::nullopt;
      }
    };
    INFO("trial ", trial);
    const std::optional<Prepared> whole = outcome(0), streamed = outcome(1 + random() % 12);
    REQUIRE(whole.has_value() == streamed.has_value());
    if (!whole || !streamed) continue;
    ++followed;
    warned += whole->warnings.empty() ? 0 : 1;
    CHECK(streamed->figures == whole->figures);
    CHECK((streamed->head.subject.mask == whole->head.subject.mask));
    CHECK((streamed->head.subject.filtration == whole->head.subject.filtration));
  }
  CHECK(followed > 100);
  CHECK(warned > 20);
}

}  // namespace
