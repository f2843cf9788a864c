// Follows a recipe as the certificate will, and keeps each stage until its causes change. So a new threshold costs
// no reading and no filtering. It holds one image at a time, and is for one thread at a time.
#pragma once

#include <nlohmann/json.hpp>

#include "common/recipe/prepare.hpp"
#include "common/recipe/puncta.hpp"
#include "solver/lab/report/levels.hpp"
#include "solver/lab/view/trial.hpp"

namespace homcert::view {

// Pixels, with what is worked out from them once.
struct Shown {
  Raster raster;
  uint64_t serial = 0;  // no other pixels have it
  std::optional<report::Levels> levels;
  std::optional<Json> histogram;
};

struct Evaluation : Assessed {
  Segmentation segmentation;
  Puncta objects;
  uint64_t count = 0;
};

class Workbench {
 public:
  explicit Workbench(unsigned threads) : threads_(threads) {}

  // These throw InputError or LimitError. What they return is valid until the next call.
  const std::vector<ImageInfo>& open(const Trial& trial);
  const Evaluation& evaluate(const Trial& trial);

  // Of the last evaluation.
  Shown& raw(size_t marker) { return raw_.at(marker); }
  Shown& filtered(size_t marker) { return filtered_.at(marker); }
  std::string fingerprint() const;  // of the files' state, the recipe and the region

 private:
  void read_planes(const Recipe& recipe);
  Raster filter(const Recipe& recipe, size_t marker);

  unsigned threads_;
  uint64_t serial_ = 0;

  // Each stage follows the text of its causes, which is empty while it has none.
  std::string files_cause_, parts_cause_;
  Inputs inputs_;
  std::vector<ImageInfo> infos_;
  std::string planes_cause_;
  Segmentation planes_;
  std::array<Shown, most_markers> raw_;
  std::array<std::string, most_markers> filter_causes_;
  std::array<Shown, most_markers> filtered_;
  std::string evaluation_cause_;
  Evaluation evaluation_;
};

}  // namespace homcert::view
