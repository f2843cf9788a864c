// Points as a file gives them, before they are placed on an image.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace homcert::tune {

struct FilePoint {
  double x = 0, y = 0;              // the centre of the first pixel is (0, 0)
  std::optional<double> z;          // in slices, from 0
  uint64_t frame = 0;               // from 1, or 0 if it is not known
  uint64_t plane = 0;               // likewise, in ImageJ's order: by channel, then slice, then frame
  std::optional<uint64_t> counter;  // ImageJ's counter, or Cell Counter's type
};

struct PointFile {
  // ImageJ's Results table does not say its unit: it is that of the image's scale, if there was one.
  enum class Unit { pixel, micrometre, image_scale };
  std::vector<FilePoint> points;
  Unit unit = Unit::pixel;  // of x and y
};

// Tells the format by the content. Throws InputError, naming the file.
PointFile read_point_file(const std::string& path);

// These throw InputError without the file's name.
PointFile read_point_rois(std::string_view bytes);  // a .roi file or a RoiSet.zip
PointFile read_cell_counter(std::string_view text);
PointFile read_point_table(std::string_view text);

// A finite number, with a point or a comma before its decimals.
std::optional<double> read_decimal(std::string text);

}  // namespace homcert::tune
