// NumPy's .npy, versions 1 to 3: a Python dictionary, then the samples.
#include <algorithm>
#include <cmath>
#include <cstring>
#include <functional>
#include <numeric>

#include "common/format/errors.hpp"
#include "common/image/calibration.hpp"
#include "common/image/decoder.hpp"
#include "common/image/refusals.hpp"
#include "common/io/words.hpp"

namespace homcert::image {
namespace {

constexpr size_t most_axes = 64;  // NumPy's own limit

[[noreturn]] void bad_header(const std::string& key) {
  throw InputError("the .npy header is damaged: it has no valid '" + key + "'");
}

// The header from the start of a key's value.
std::string_view value_of(std::string_view header, const std::string& key) {
  size_t at = header.find('\'' + key + '\'');
  if (at == std::string_view::npos) at = header.find('"' + key + '"');
  if (at == std::string_view::npos) bad_header(key);
  const std::string_view rest = trimmed(header.substr(at + key.size() + 2), white_space);
  if (!rest.starts_with(':')) bad_header(key);
  return trimmed(rest.substr(1), white_space);
}

std::string_view parse_descr(std::string_view header) {
  const std::string_view value = value_of(header, "descr");
  if (value.starts_with('[')) throw InputError("the array holds records, not real numbers");
  if (!value.starts_with('\'') && !value.starts_with('"')) bad_header("descr");
  const size_t end = value.find(value[0], 1);
  if (end == std::string_view::npos) bad_header("descr");
  return value.substr(1, end - 1);
}

std::vector<uint64_t> parse_shape(std::string_view header) {
  const std::string_view value = value_of(header, "shape");
  const size_t end = value.find(')');
  if (!value.starts_with('(') || end == std::string_view::npos) bad_header("shape");
  std::vector<uint64_t> shape;
  for (std::string_view rest = trimmed(value.substr(1, end - 1), white_space); !rest.empty();) {
    const size_t comma = std::min(rest.find(','), rest.size());
    std::string_view number = trimmed(rest.substr(0, comma), white_space);
    if (number.ends_with('L')) number.remove_suffix(1);  // Python 2
    const std::optional<uint64_t> length = parse_natural(number);
    if (!length) bad_header("shape");
    shape.push_back(*length);
    rest = trimmed(rest.substr(std::min(comma + 1, rest.size())), white_space);
  }
  return shape;
}

// NumPy's longdouble on x86: a 64-bit significand whose leading bit is stored, then the exponent.
double extended_to_double(const uint8_t* bytes, size_t size, bool big_endian) {
  const uint64_t significand = load_unsigned(bytes + (big_endian ? size - 8 : 0), 8, big_endian);
  const uint64_t head = load_unsigned(bytes + (big_endian ? size - 10 : 8), 2, big_endian);
  const int exponent = static_cast<int>(head & 0x7FFF);
  if ((exponent != 0) != (significand >> 63 != 0)) {
    throw InputError("its long doubles are not those of x86; save the array as float64");
  }
  double magnitude = std::ldexp(static_cast<double>(significand), exponent - 16383 - 63);
  if (exponent == 0x7FFF && significand << 1 != 0) magnitude = std::nan("");
  return head >> 15 != 0 ? -magnitude : magnitude;
}

class NpyDecoder final : public Decoder {
 public:
  explicit NpyDecoder(FileBytes file) : file_(std::move(file)) {
    info.format = "NumPy array";
    const std::string header = find_header();
    set_type(parse_descr(header));
    set_shape(parse_shape(header));
    const std::string_view order = value_of(header, "fortran_order");
    fortran_ = order.starts_with("True");
    if (!fortran_ && !order.starts_with("False")) bad_header("fortran_order");

    const uint64_t present = file_.size() - start_;
    const uint64_t declared = info.depth * info.height * info.width * item_size_;
    require_backing(declared, present, 1);
    if (present > declared) {
      throw InputError(std::to_string(present - declared) + " bytes follow the array; save one array to a file");
    }
    // In Fortran's order a row is scattered over the whole file.
    if (fortran_ && file_.on_disk)
      file_ = {file_.name, std::make_shared<const std::string>(file_.read(0, file_.size()))};
  }

  void read_plane(size_t /*channel*/, size_t slice, size_t /*frame*/, Rows rows, uint8_t* out) override {
    for (size_t y = rows.top; y < rows.end(); ++y, out += row_bytes()) {
      if (fortran_) {
        unpack(slice + y * info.depth, info.depth * info.height, info.width, out);
      } else {
        unpack((slice * info.height + y) * info.width, 1, info.width, out);
      }
    }
  }

  Stack read(size_t channel, size_t frame) override {
    if (usable_in_place(0, info.depth * info.height)) return make_stack(info, type, data(), file_.bytes);
    return fortran_ ? transposed() : Decoder::read(channel, frame);
  }

  Stack read_rows(size_t channel, size_t slice, size_t frame, Rows rows) override {
    const size_t first = slice * info.height + rows.top;
    if (!usable_in_place(first, rows.count)) return Decoder::read_rows(channel, slice, frame, rows);
    return make_stack({.width = info.width, .height = rows.count}, type, data() + first * row_bytes(), file_.bytes);
  }

  StoredShape stored_shape(const NamedAxes& named) override {
    const size_t axes = named.axes.size() + 2;
    if (shape_.size() != axes && shape_.size() > 3) std::erase(shape_, 1);
    if (shape_.size() < 2 + named.after_x) throw SelectionError(coded("too_few_axes", {{"axes", named.text}}));
    y_axis_ = shape_.size() - 2 - named.after_x;
    info.height = shape_[y_axis_];
    info.width = shape_[y_axis_ + 1];
    StoredShape planes;
    for (size_t axis = 0; axis < shape_.size(); ++axis) {
      if (axis != y_axis_ && axis != y_axis_ + 1) planes.lengths.push_back(shape_[axis]);
    }
    return planes;
  }

  void read_stored(size_t index, Rows rows, uint8_t* out) override {
    size_t first = 0;
    for (size_t axis = shape_.size(); axis-- > 0;) {
      if (axis == y_axis_ || axis == y_axis_ + 1) continue;
      first += index % shape_[axis] * stride(axis);
      index /= shape_[axis];
    }
    const size_t down = stride(y_axis_);
    const size_t across = stride(y_axis_ + 1);
    for (size_t y = rows.top; y < rows.end(); ++y, out += row_bytes())
      unpack(first + y * down, across, info.width, out);
  }

 private:
  size_t stride(size_t axis) const {
    const std::span<const uint64_t> faster =
        fortran_ ? std::span(shape_).first(axis) : std::span(shape_).subspan(axis + 1);
    return std::accumulate(faster.begin(), faster.end(), uint64_t{1}, std::multiplies());
  }

  // Unless the file is on disk.
  const uint8_t* data() const {
    return reinterpret_cast<const uint8_t*>(file_.lent.empty() ? file_.bytes->data() + start_ : file_.lent.data());
  }

  std::string find_header() {
    const std::string_view first = *file_.bytes;
    if (first.size() < 12) cut_short("it ends in the .npy header");
    const int version = static_cast<uint8_t>(first[6]);
    if (version < 1 || version > 3) {
      throw InputError("version " + std::to_string(version) + " of .npy is not read");
    }
    const size_t length_bytes = version == 1 ? 2 : 4;
    const uint64_t length = load_unsigned(&first[8], length_bytes, false);
    start_ = 8 + length_bytes + length;
    if (start_ > file_.size()) cut_short("it ends in the .npy header");
    return file_.read(8 + length_bytes, length);
  }

  void set_type(std::string_view descr) {
    big_endian_ = descr.starts_with('>');
    const std::string_view code = descr.substr(descr.find_first_of("<>|=") == 0 ? 1 : 0);
    const auto among = [&](std::initializer_list<std::string_view> codes) {
      return std::find(codes.begin(), codes.end(), code) != codes.end();
    };
    if (among({"i1", "i2", "i4", "i8"})) {
      type.kind = SampleType::signed_integer;
    } else if (among({"f2", "f4", "f8", "f12", "f16"})) {
      type.kind = SampleType::floating;
    } else if (!among({"b1", "u1", "u2", "u4", "u8"})) {
      const char* kind = code.starts_with('c') ? "complex numbers" : "no real numbers";
      throw InputError(std::string("the array holds ") + kind + " (dtype " + excerpt(descr) +
                       "); save it as booleans, integers or floats");
    }
    boolean_ = code == "b1";
    item_size_ = parse_natural(code.substr(1)).value_or(1);
    type.bits = boolean_ ? 1 : static_cast<unsigned>(8 * std::min<size_t>(item_size_, 8));
    if (item_size_ > 8) info.warnings.push_back(coded("long_doubles"));
  }

  void set_shape(std::vector<uint64_t> shape) {
    const size_t axes = shape.size();
    const std::string has = "the array has " + std::to_string(axes) + (axes == 1 ? " axis" : " axes");
    if (axes < 2 || axes > most_axes) throw InputError(has + "; save an image as (y, x) or (z, y, x)");
    shape_ = shape;
    if (axes > 3) std::erase(shape, 1);
    if (shape.size() > 3) axes_refusal = coded("unnamed_array_axes", {{"axes", axes}});
    for (; shape.size() > 3; shape.erase(shape.begin())) shape[1] = product({shape[0], shape[1]});
    shape.insert(shape.begin(), 3 - shape.size(), 1);
    info.depth = shape[0];
    info.height = shape[1];
    info.width = shape[2];
    require_size_within_limits(info);
    if (!boolean_ && (info.width == 3 || info.width == 4) && std::min(shape[0], shape[1]) >= 16) {
      axes_warning = coded("narrow_volume", {{"width", info.width}});
    }
  }

  bool usable_in_place(size_t first_row, size_t rows) const {
    if (file_.on_disk || fortran_ || item_size_ != type.bytes() || (big_endian_ && item_size_ > 1)) return false;
    if (!boolean_) return reinterpret_cast<uintptr_t>(data()) % item_size_ == 0;
    uint8_t bits = 0;  // any byte but 0 is True
    for (const uint8_t byte : std::span(data() + first_row * info.width, rows * info.width)) bits |= byte;
    return bits <= 1;
  }

  void unpack(size_t first, size_t stride, size_t count, uint8_t* out) const {
    const std::string fetched =
        file_.on_disk ? file_.read(start_ + first * item_size_, ((count - 1) * stride + 1) * item_size_) : "";
    const uint8_t* samples =
        file_.on_disk ? reinterpret_cast<const uint8_t*>(fetched.data()) : data() + first * item_size_;
    if (boolean_) {
      for (size_t i = 0; i < count; ++i) out[i] = samples[i * stride] != 0 ? 1 : 0;
    } else if (item_size_ > 8) {
      for (size_t i = 0; i < count; ++i) {
        const uint8_t* item = samples + i * stride * item_size_;
        const double value = extended_to_double(item, item_size_, big_endian_);
        std::memcpy(out + i * sizeof value, &value, sizeof value);
      }
    } else {
      PackedSamples{samples, type, big_endian_}.unpack(0, stride, count, out);
    }
  }

  // A few columns at a time, so that each cache line of the file is fetched once.
  Stack transposed() const {
    constexpr size_t band = 32;
    const size_t rows = info.depth * info.height;
    const Buffer samples = allocate(info.depth * plane_bytes());
    for (size_t x = 0; x < info.width; x += band) {
      for (size_t y = 0; y < info.height; ++y) {
        for (size_t z = 0; z < info.depth; ++z) {
          uint8_t* out = samples.get() + ((z * info.height + y) * info.width + x) * type.bytes();
          unpack(x * rows + y * info.depth + z, rows, std::min(band, info.width - x), out);
        }
      }
    }
    return make_stack(info, type, samples.get(), samples);
  }

  FileBytes file_;
  uint64_t start_ = 0;           // of the samples
  std::vector<uint64_t> shape_;  // as the file has it
  size_t y_axis_ = 0;            // by --axes; x is the next
  size_t item_size_ = 1;
  bool big_endian_ = false;
  bool boolean_ = false;
  bool fortran_ = false;
};

}  // namespace

std::unique_ptr<Decoder> open_npy(const FileBytes& file) { return std::make_unique<NpyDecoder>(file); }

}  // namespace homcert::image
