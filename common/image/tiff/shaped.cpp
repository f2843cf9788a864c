// The description that Python's tifffile writes: {"shape": [5, 2, 64, 64], "axes": "ZCYX"}.
#include <algorithm>
#include <nlohmann/json.hpp>

#include "common/format/errors.hpp"
#include "common/image/samples.hpp"
#include "common/image/tiff/layout.hpp"

namespace homcert::image {
namespace {

struct Array {
  std::vector<uint64_t> shape;
  std::string axes;  // a letter for each; Q is unknown
};

// Python writes these into JSON, which has no such numbers.
void blank_out_non_numbers(std::string& text) {
  for (const std::string_view word : {"NaN", "Infinity"}) {
    for (size_t at = text.find(word); at != std::string::npos; at = text.find(word, at)) {
      std::fill_n(&text[at], word.size(), '1');
    }
  }
}

std::optional<Array> parse_array(std::string_view description) {
  std::string text(description);
  if (text.starts_with("shape=(") && text.ends_with(')')) {  // its early versions
    text = "{\"shape\": [" + text.substr(7, text.size() - 8) + "]}";
  }
  if (!text.starts_with('{') || text.find("\"shape\"") == std::string::npos) return {};
  blank_out_non_numbers(text);
  const auto json = nlohmann::json::parse(text, nullptr, false);
  if (json.is_discarded()) throw InputError("its description of its own shape is damaged");
  const auto shape = json.find("shape");
  if (shape == json.end() || !shape->is_array()) return {};
  Array array;
  for (const auto& length : *shape) {
    if (!length.is_number_unsigned() || length == 0) return {};
    array.shape.push_back(length.get<uint64_t>());
  }
  const auto axes = json.find("axes");
  if (axes != json.end() && axes->is_string()) array.axes = axes->get<std::string>();
  if (array.axes.size() != array.shape.size()) array.axes.assign(array.shape.size(), 'Q');
  return array;
}

// Leaves the axes that run from page to page. False if the shape is not that of these pages.
bool drop_page_axes(Array& array, const TiffFacts& facts) {
  const uint64_t page_samples = product({facts.width, facts.height, facts.samples});
  uint64_t samples = 1;
  while (samples < page_samples && !array.shape.empty()) {
    samples = product({samples, array.shape.back()});
    array.shape.pop_back();
  }
  return samples == page_samples;
}

[[noreturn]] void unknown_axes(const Array& array) {
  throw InputError("it does not say which of its axes " + excerpt(array.axes) +
                   " are channels, slices and frames; save it with tifffile's metadata={'axes': "
                   "'ZCYX'} or the like, with Y and X last");
}

}  // namespace

std::optional<TiffLayout> shaped_layout(std::string_view description, const TiffFacts& facts) {
  std::optional<Array> array = parse_array(description);
  if (!array) return {};
  if (!drop_page_axes(*array, facts)) {
    if (facts.pages == 1) return {};  // a picture that was edited, and kept its description
    throw InputError("its description gives a shape that its pages do not have");
  }
  TiffLayout layout;
  // Unless told otherwise, tifffile stores any axis of length 3 or 4 beside the plane as colour.
  const std::string_view page_axes = std::string_view(array->axes).substr(array->shape.size());
  if (facts.samples > 1 && page_axes.find_first_of("CSQ") == std::string_view::npos) {
    throw InputError("its axes are " + excerpt(array->axes) +
                     ", yet one is stored as colour; save it with tifffile's photometric='minisblack'");
  }
  layout.samples_are_channels = page_axes.find('C') == 0;
  layout.order.clear();
  for (size_t i = array->shape.size(); i-- > 0;) {
    if (array->shape[i] == 1) continue;
    char axis = static_cast<char>(array->axes[i] & ~0x20);
    if (axis == 'Q' || axis == 'I') axis = 'Z';
    if (axis == 'S' || axis == 'E') axis = 'C';  // sample, emission wavelength
    size_t& length = axis == 'C' ? layout.channels : axis == 'T' ? layout.frames : layout.depth;
    if ((axis != 'C' && axis != 'Z' && axis != 'T') || length > 1) unknown_axes(*array);
    length = array->shape[i];
    layout.order += axis;
  }
  if (layout.planes() == 1) {  // slices that were written one by one, if there are more
    layout.depth = facts.pages;
    layout.order = "Z";
  }
  return layout;
}

}  // namespace homcert::image
