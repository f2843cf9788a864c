// The metadata of an ND2 file: a tree of named values, which version 3 writes in binary and version 2 as XML.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace homcert::image::nd2 {

struct Variant {
  std::string name;
  std::optional<double> number;  // true is 1
  std::string text;              // or the bytes of an array
  std::vector<Variant> children;

  // The child of that name, or an empty value.
  const Variant& operator[](std::string_view key) const;
  // Past any wrappers that hold nothing but one further level.
  const Variant& unwrapped() const;

  double real() const { return number.value_or(0); }
  uint64_t natural(uint64_t if_absent = 0) const;  // refuses any other number
};

// Of a chunk's data, which may be empty. Returns the tree without its wrappers.
Variant parse_variant(std::string_view bytes);

}  // namespace homcert::image::nd2
