// `homcert info`.
#include <array>
#include <charconv>
#include <nlohmann/json.hpp>

#include "common/format/certificate.hpp"
#include "common/format/claim_text.hpp"
#include "common/format/errors.hpp"
#include "common/format/json.hpp"
#include "common/platform/files.hpp"
#include "common/platform/open_file.hpp"
#include "solver/cli/commands.hpp"
#include "solver/lab/inventory.hpp"

namespace homcert::cli {
namespace {

using solver::SeriesInventory;

// Slowest first, without those of length 1.
std::pair<std::string, std::vector<uint64_t>> axes_and_shape(const ImageInfo& info) {
  const std::array<uint64_t, 5> lengths{info.frames, info.depth, info.channels, info.height, info.width};
  std::pair<std::string, std::vector<uint64_t>> found;
  for (size_t axis = 0; axis < lengths.size(); ++axis) {
    if (axis < 3 && lengths[axis] == 1) continue;
    found.first += "TZCYX"[axis];
    found.second.push_back(lengths[axis]);
  }
  return found;
}

bool has_floats(const ImageInfo& info) { return info.sample_type.ends_with("float"); }

Json sample_json(Level value, const ImageInfo& info) {
  if (has_floats(info)) return static_cast<double>(value);
  return value < 0 ? Json(static_cast<int64_t>(value)) : Json(static_cast<uint64_t>(value));
}

Json pixel_size_json(const std::optional<Calibration>& size) {
  if (!size || size->screen_resolution) return nullptr;
  return {{"x", size->x}, {"y", size->y}, {"z", size->z ? Json(*size->z) : Json()}};
}

Json series_json(const SeriesInventory& series) {
  const ImageInfo& info = series.info;
  Json node = {{"series", series.number}, {"name", info.series_name}};
  if (!series.problem.empty()) {
    node["error"] = series.problem;
    return node;
  }
  const auto [axes, shape] = axes_and_shape(info);
  node.update({{"acquisition", info.acquisition},
               {"axes", axes},
               {"shape", shape},
               {"width", info.width},
               {"height", info.height},
               {"slices", info.depth},
               {"frames", info.frames},
               {"type", info.sample_type},
               {"pixel_size", pixel_size_json(info.calibration)},
               {"planes_measured", series.planes_measured},
               {"warnings", say_each(info.warnings)}});
  for (size_t channel = 0; channel < info.channels; ++channel) {
    Json range;
    if (const auto& found = series.ranges[channel]) {
      range = Json::array({sample_json(found->least, info), sample_json(found->greatest, info)});
    }
    node["channels"].push_back(
        {{"name", info.channel_names.empty() ? "" : info.channel_names[channel]}, {"range", range}});
  }
  return node;
}

std::string with_digits(Level value, int digits) {
  std::array<char, 48> text{};
  return {text.data(),
          std::to_chars(text.data(), text.data() + text.size(), value, std::chars_format::general, digits).ptr};
}

std::string pixel_size_words(const std::optional<Calibration>& size) {
  if (!size) return "not recorded; give it with --pixel-size";
  const std::string plane = with_digits(size->x, 6) + " x " + with_digits(size->y, 6) + " µm";
  if (size->screen_resolution) {
    return "not known; the file's " + plane + " is a screen resolution or a placeholder, so give it with --pixel-size";
  }
  return size->z ? plane + ", slices " + with_digits(*size->z, 6) + " µm apart" : plane;
}

std::string channel_words(const SeriesInventory& series, size_t channel) {
  const ImageInfo& info = series.info;
  std::string text = "  Channel " + std::to_string(channel + 1) + ':';
  text.resize(std::max<size_t>(text.size() + 1, 14), ' ');
  if (!info.channel_names.empty() && !info.channel_names[channel].empty()) text += info.channel_names[channel] + ", ";
  const std::optional<solver::ValueRange>& range = series.ranges[channel];
  if (!range) return text + (series.planes_measured == 0 ? "values not read" : "no finite values");
  const int digits = has_floats(info) ? 7 : 20;
  return text + "values " + with_digits(range->least, digits) + " to " + with_digits(range->greatest, digits);
}

void print_series(const SeriesInventory& series) {
  const ImageInfo& info = series.info;
  print_line("");
  print_line("Series " + std::to_string(series.number) + (info.series_name.empty() ? "" : ": " + info.series_name));
  if (!series.problem.empty()) return print_line("  Cannot be read: " + series.problem);
  print_line("  Axes:       " + axes_and_shape(info).first + ": " + counted(info.frames, "frame", "frames") + ", " +
             counted(info.depth, "slice", "slices") + ", " + counted(info.channels, "channel", "channels") + ", " +
             std::to_string(info.width) + " wide, " + std::to_string(info.height) + " high");
  print_line("  Type:       " + info.sample_type);
  print_line("  Pixel size: " + pixel_size_words(info.calibration));
  for (size_t channel = 0; channel < info.channels; ++channel) print_line(channel_words(series, channel));
  const uint64_t planes = info.depth * info.frames;
  if (series.planes_measured == 0) {
    print_line("  The file is large, so this series' values were not read; --every-plane reads them.");
  } else if (series.planes_measured < planes) {
    print_line("  The file is large, so " + std::to_string(series.planes_measured) + " of each channel's " +
               counted(planes, "plane", "planes") + " gave these values; --every-plane reads them all.");
  }
  for (const std::string& warning : say_each(info.warnings)) print_line("  Warning: " + warning);
}

bool starts_as_certificate(const std::string& path) {
  if (kind_of(path) != FileKind::regular) return false;  // a pipe can be read only once
  const std::string start = start_of_file(path, 256);
  return start.starts_with(zstd_magic) || (start.starts_with('{') && start.find("\"homcert\"") != std::string::npos);
}

class Info : public Command {
 public:
  std::string name() const override { return "info"; }
  std::string summary() const override { return "List an image file's series, axes, channels and pixel size"; }

  std::vector<Option> options() override {
    return {{"FILE", "FILE", "An image, or a folder of slices", &path_, true},
            {"--series", "N", "List only this series, counted from 1", &series_},
            {"--axes", "AXES", "Say what the planes are, slowest first, such as ZCYX", &axes_},
            {"--every-plane", "", "Take the range of values from every plane, however large the file", &every_plane_},
            {"--json", "", "Print one JSON object", &json_}};
  }

  int run() override {
    if (series_ == 0U) throw InputError("--series counts from 1");
    if (starts_as_certificate(path_)) {
      throw InputError(path_ + ": not an image; if it is a certificate, homcert show prints what it holds");
    }
    const solver::Inventory inventory = solver::take_inventory(path_, {series_.value_or(0), axes_}, every_plane_);
    if (json_) {
      Json node = {{"file", path_}, {"format", inventory.format}, {"series_count", inventory.series_count}};
      for (const SeriesInventory& series : inventory.series) node["series"].push_back(series_json(series));
      std::puts(json_text(node).c_str());
      return 0;
    }
    print_line(path_ + ": " + inventory.format + ", " + std::to_string(inventory.series_count) + " series");
    for (const SeriesInventory& series : inventory.series) print_series(series);
    return 0;
  }

 private:
  std::string path_, axes_;
  std::optional<uint64_t> series_;
  bool every_plane_ = false, json_ = false;
};

}  // namespace

std::unique_ptr<Command> info_command() { return std::make_unique<Info>(); }

}  // namespace homcert::cli
