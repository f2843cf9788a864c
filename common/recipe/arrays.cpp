#include "common/recipe/arrays.hpp"

#include <bit>
#include <cmath>

#include "common/io/sha256.hpp"
#include "common/io/stop.hpp"

namespace homcert {
namespace {

static_assert(std::endian::native == std::endian::little);

template <class T>
std::string npy_type() {
  const char kind = std::is_same_v<T, bool> ? 'b' : std::is_floating_point_v<T> ? 'f' : std::is_signed_v<T> ? 'i' : 'u';
  return {sizeof(T) == 1 ? '|' : '<', kind, static_cast<char>('0' + sizeof(T))};
}

// Byte for byte that of NumPy 1.24 and later, which leaves room for the first axis to grow.
std::string header_text(const std::string& type, const std::vector<size_t>& shape, size_t alignment = 64) {
  constexpr size_t preamble = 10, most_digits = 21;
  std::string text = "{'descr': '" + type + "', 'fortran_order': False, 'shape': (";
  for (const size_t length : shape) text += (text.back() == '(' ? "" : ", ") + std::to_string(length);
  text += shape.size() == 1 ? ",), }" : "), }";
  if (!shape.empty()) text.append(most_digits - std::to_string(shape[0]).size(), ' ');
  text.append(alignment - (preamble + text.size() + 1) % alignment, ' ') += '\n';
  return std::string("\x93NUMPY\1\0", 8) + static_cast<char>(text.size() % 256) + static_cast<char>(text.size() / 256) +
         text;
}

template <class T>
std::string_view bytes_of(std::span<const T> samples) {
  return {reinterpret_cast<const char*>(samples.data()), samples.size_bytes()};
}

// Past this, an integer may have been rounded on its way to a double.
constexpr double exact_integers = 0x1p53;

template <class T>
bool type_holds(double value) {
  using Range = std::numeric_limits<T>;
  if constexpr (std::is_floating_point_v<T>) {
    return !std::isfinite(value) || (std::abs(value) <= Range::max() && static_cast<T>(value) == value);
  } else {
    return std::abs(value) < exact_integers && value == std::trunc(value) &&
           value >= static_cast<double>(Range::min()) && value <= static_cast<double>(Range::max());
  }
}

constexpr size_t piece_length = 1 << 12;

// Empty past the end of the array. Nothing if a double cannot be trusted to hold one of them.
std::optional<std::vector<double>> piece_as_doubles(const Array& array, size_t first) {
  const auto convert = [first]<class T>(std::span<const T> samples) -> std::optional<std::vector<double>> {
    std::vector<double> values;
    for (size_t i = first; i < std::min(first + piece_length, samples.size()); ++i) {
      const double value = values.emplace_back(static_cast<double>(samples[i]));
      if (std::is_integral_v<T> && std::abs(value) >= exact_integers) return std::nullopt;
    }
    return values;
  };
  return std::visit(convert, array.samples);
}

template <class T>
std::optional<std::string> hash_as(const Array& array) {
  Sha256 hash;
  hash.add(header_text(npy_type<T>(), array.shape));
  std::array<T, piece_length> converted{};
  for (size_t first = 0;; first += piece_length) {
    stop_if_asked();
    const std::optional<std::vector<double>> values = piece_as_doubles(array, first);
    if (!values || !std::ranges::all_of(*values, type_holds<T>)) return std::nullopt;
    if (values->empty()) return hash.digest();
    std::ranges::transform(*values, converted.begin(), [](double value) { return static_cast<T>(value); });
    hash.add(bytes_of(std::span<const T>(converted.data(), values->size())));
  }
}

}  // namespace

std::string npy_header(const Samples& like, const std::vector<size_t>& shape, size_t alignment) {
  return header_text(std::visit([]<class T>(std::span<const T>) { return npy_type<T>(); }, like), shape, alignment);
}

std::string_view npy_bytes(const Samples& samples) {
  return std::visit([](auto typed) { return bytes_of(typed); }, samples);
}

Input read_origin(const Origin& origin, unsigned threads) {
  const auto* array = std::get_if<Array>(&origin);
  if (array == nullptr) return read_input(std::get<std::string>(origin), threads);
  const auto as_file = [&]<class T>(std::span<const T> samples) {
    const std::string header = header_text(array->boolean ? npy_type<bool>() : npy_type<T>(), array->shape);
    return FileBytes{array->name, std::make_shared<const std::string>(header), nullptr, bytes_of(samples)};
  };
  Input input = held_input(std::visit(as_file, array->samples), threads);
  input.is_array = true;
  return input;
}

std::optional<std::string> hash_in_another_type(const Array& array,
                                                const std::function<bool(const std::string&)>& is_wanted) {
  for (const auto hash_of_type :
       {hash_as<bool>, hash_as<uint8_t>, hash_as<uint16_t>, hash_as<double>, hash_as<float>, hash_as<int64_t>,
        hash_as<int32_t>, hash_as<int16_t>, hash_as<int8_t>, hash_as<uint32_t>, hash_as<uint64_t>}) {
    std::optional<std::string> hash = hash_of_type(array);
    if (hash && is_wanted(*hash)) return hash;
  }
  return std::nullopt;
}

}  // namespace homcert
