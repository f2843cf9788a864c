// ImageJ's description: lines of key=value.
#include <algorithm>
#include <cmath>

#include "common/format/errors.hpp"
#include "common/image/calibration.hpp"
#include "common/image/samples.hpp"
#include "common/image/tiff/layout.hpp"

namespace homcert::image {
namespace {

std::optional<std::string_view> find_value(std::string_view description, std::string_view key) {
  std::optional<std::string_view> value;  // as in ImageJ, the last one counts
  while (!description.empty()) {
    const std::string_view line = description.substr(0, description.find_first_of("\r\n"));
    const size_t equals = line.find('=');
    if (equals != std::string_view::npos && trimmed(line.substr(0, equals)) == key) {
      value = trimmed(line.substr(equals + 1));
    }
    description.remove_prefix(std::min(line.size() + 1, description.size()));
  }
  return value;
}

uint64_t count(std::string_view description, const char* key, uint64_t otherwise = 1) {
  const std::optional<std::string_view> text = find_value(description, key);
  if (!text) return otherwise;
  const uint64_t value = parse_natural(*text).value_or(0);
  if (value == 0) {
    throw InputError(std::string("its ImageJ description is damaged: ") + key + " is " + excerpt(*text));
  }
  return value;
}

std::string axis_order(std::string_view description) {
  const std::string_view text = find_value(description, "order").value_or("czt");
  if (text == "default") return "CZT";
  std::string order;
  for (const char axis : text.substr(text.starts_with("xy") ? 2 : 0)) {
    order += static_cast<char>(axis & ~0x20);
  }
  if (order.size() != 3 || !std::is_permutation(order.begin(), order.end(), "CZT")) {
    throw InputError("its ImageJ description is damaged: order is " + excerpt(text));
  }
  return order;
}

void read_axes(std::string_view description, const TiffFacts& facts, TiffLayout& layout) {
  layout.channels = count(description, "channels");
  layout.depth = count(description, "slices");
  layout.frames = count(description, "frames");
  layout.order = axis_order(description);
  const uint64_t images = count(description, "images", layout.planes());
  if (layout.planes() == 1) {
    // A plain stack, or single images that another program has joined.
    layout.depth = images > 1 ? images : facts.pages;
  } else if (facts.samples > 1 && facts.samples == layout.channels &&
             facts.pages == layout.planes() / layout.channels) {
    layout.channels = 1;  // Bio-Formats counts the samples of a page as channels
  } else if (images != layout.planes()) {
    throw InputError("its ImageJ description declares " + std::to_string(images) + " images, but " +
                     std::to_string(layout.planes()) + " by channels, slices and frames");
  }
}

void read_calibration(std::string_view description, const TiffFacts& facts, TiffLayout& layout) {
  const std::optional<std::string_view> unit = find_value(description, "unit");
  if (!unit) return;
  layout.trust_resolution_tags = false;
  const auto micrometres = [&](const char* key) {
    return micrometres_per(find_value(description, key).value_or(*unit));
  };
  if (micrometres("unit") == 0 && !unit->empty() && !unit->starts_with("pixel")) {
    layout.warnings.push_back("its unit " + excerpt(*unit) + " is not a known length");
  }
  if (facts.x_density <= 0 || facts.y_density <= 0) return;
  // ImageJ leaves out a spacing of exactly 1.
  const std::optional<std::string_view> spacing = find_value(description, "spacing");
  const double step = spacing ? parse_real(*spacing).value_or(0) : layout.depth > 1 ? 1 : 0;
  layout.calibration = make_calibration(micrometres("unit") / facts.x_density, micrometres("yunit") / facts.y_density,
                                        micrometres("zunit") * std::abs(step));
  if (layout.calibration && !spacing && layout.depth > 1) {
    layout.warnings.push_back("it gives no spacing between slices, which ImageJ takes to mean 1 " +
                              excerpt(find_value(description, "zunit").value_or(*unit)));
  }
}

}  // namespace

std::optional<TiffLayout> imagej_layout(std::string_view description, const TiffFacts& facts) {
  if (!description.starts_with("ImageJ=") && !description.starts_with("SCIFIO=")) return {};
  TiffLayout layout;
  layout.format = "ImageJ TIFF";
  layout.palette_is_for_display = true;
  read_axes(description, facts, layout);
  read_calibration(description, facts, layout);
  if (find_value(description, "cf")) {
    layout.warnings.emplace_back(
        "ImageJ shows its values through a calibration function; thresholds apply to the raw ones");
  }
  return layout;
}

}  // namespace homcert::image
