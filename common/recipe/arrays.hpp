// A caller's array as a source. It stands for the .npy file that numpy.save would write of it, and has that file's
// hash, but its samples are read where they lie.
#pragma once

#include <functional>
#include <variant>

#include "common/recipe/inputs.hpp"

namespace homcert {

struct Array {
  std::string name;
  std::vector<size_t> shape;
  Samples samples;       // in C order; they must outlive each Input made of them
  bool boolean = false;  // then the samples are bytes
};

// A path, or an array.
using Origin = std::variant<std::string, Array>;

// Throws InputError.
Input read_origin(const Origin& origin, unsigned threads);

// The two parts of the .npy file of such samples. The header fills a multiple of `alignment` bytes.
std::string npy_header(const Samples& like, const std::vector<size_t>& shape, size_t alignment);
std::string_view npy_bytes(const Samples& samples);

// The first wanted hash among those of the same values in the other types that hold them exactly.
std::optional<std::string> hash_in_another_type(const Array& array,
                                                const std::function<bool(const std::string&)>& is_wanted);

}  // namespace homcert
