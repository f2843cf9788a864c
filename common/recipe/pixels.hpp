// Small tools for images and their samples, whatever the type.
#pragma once

#include <limits>
#include <memory>
#include <type_traits>
#include <utility>
#include <vector>

#include "common/image/image.hpp"

namespace homcert {

template <class T>
Stack make_stack(std::vector<size_t> shape, std::vector<T> samples) {
  auto owner = std::make_shared<const std::vector<T>>(std::move(samples));
  return {std::move(shape), std::span<const T>(*owner), owner};
}

inline std::string_view sample_bytes(const Samples& samples) {
  const auto view = [](auto typed) {
    return std::string_view(reinterpret_cast<const char*>(typed.data()), typed.size_bytes());
  };
  return std::visit(view, samples);
}

// False for NaN and the infinities, which no statistic or filter takes in.
template <class T>
bool is_finite(T value) {
  if constexpr (std::is_integral_v<T>) {
    return true;
  } else {
    return value >= std::numeric_limits<T>::lowest() && value <= std::numeric_limits<T>::max();
  }
}

// Such as "512 x 256 x 40": width first, as image viewers say it.
inline std::string shape_text(const std::vector<size_t>& shape) {
  std::string text;
  for (const size_t side : shape) text.insert(0, std::to_string(side) + (text.empty() ? "" : " x "));
  return text;
}

}  // namespace homcert
