// ImageJ's .roi files: a big-endian header of 64 bytes, then coordinates.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

#include "common/format/errors.hpp"
#include "common/recipe/regions/outline.hpp"
#include "common/text/decode.hpp"

namespace homcert::imagej_roi {

namespace offset {
constexpr size_t version = 4, type = 6, top = 8, left = 10, bottom = 12, right = 14, count = 16;
constexpr size_t long_count = 18, first_point = 18, second_point = 26, path_size = 36;
constexpr size_t subtype = 48, options = 50, parameter = 52, corner_diameter = 54, position = 56;
constexpr size_t second_header = 60, coordinates = 64;
// Within the second header.
constexpr size_t channel = 4, slice = 8, frame = 12, name = 16, name_length = 20, counters = 48;
}  // namespace offset

enum class Type : uint8_t { polygon, rectangle, oval, line, freeline, polyline, none, freehand, traced, angle, point };
enum class Subtype : uint16_t { plain, text, arrow, ellipse, image, rotated_rectangle };

class RoiFile {
 public:
  explicit RoiFile(std::string_view bytes) : bytes_(bytes) {
    if (!bytes.starts_with("Iout")) throw InputError("not an ImageJ ROI");
    require_size(offset::coordinates);
  }

  void require_size(uint64_t size) const {
    if (size > bytes_.size()) throw InputError("the ROI is cut short");
  }

  uint32_t natural(size_t at, size_t size) const {
    require_size(at + size);
    uint32_t value = 0;
    for (const char byte : bytes_.substr(at, size)) value = value << 8 | static_cast<uint8_t>(byte);
    return value;
  }

  // ImageJ stores -5000 to 60535 in 16 bits.
  double coordinate(size_t at) const {
    const double value = natural(at, 2);
    return value > 60535 ? value - 65536 : value;
  }

  double real(size_t at) const { return std::bit_cast<float>(natural(at, 4)); }
  Point point(size_t at) const { return checked_point(real(at), real(at + 4)); }

  Type type() const { return static_cast<Type>(natural(offset::type, 1)); }
  Subtype subtype() const { return static_cast<Subtype>(natural(offset::subtype, 2)); }
  bool is_spline() const { return version() >= 218 && (natural(offset::options, 2) & 1) != 0; }
  bool is_subpixel(uint32_t since) const { return version() >= since && (natural(offset::options, 2) & 128) != 0; }

  // A field of the second header, or 0 if the file has none.
  uint32_t later(size_t field) const {
    const size_t start = natural(offset::second_header, 4);
    return start >= offset::coordinates && start + field + 4 <= bytes_.size() ? natural(start + field, 4) : 0;
  }

  // A name is only a label, so a damaged one counts as none.
  std::string name() const {
    constexpr size_t longest = 200;
    const size_t start = later(offset::name), size = 2 * std::min<size_t>(later(offset::name_length), longest);
    if (start < offset::coordinates || start + size > bytes_.size()) return "";
    return decode_text("\xFE\xFF" + std::string(bytes_.substr(start, size)));
  }

 private:
  uint32_t version() const { return natural(offset::version, 2); }

  std::string_view bytes_;
};

// The vertices of a polygon, a line or a set of points.
Path read_vertices(const RoiFile& file, bool closed, Outlines& outlines);

// Gives the bytes and the name of each ROI in a RoiSet.zip. Throws InputError or LimitError.
void for_each_roi(std::string_view archive_bytes, Outlines& meter,
                  const std::function<void(std::string_view, const std::string&)>& visit);

}  // namespace homcert::imagej_roi
