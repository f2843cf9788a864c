#include "common/image/slice_names.hpp"

#include <algorithm>
#include <optional>
#include <tuple>

#include "common/format/errors.hpp"
#include "common/image/calibration.hpp"
#include "common/image/samples.hpp"

namespace homcert::image {
namespace {

constexpr std::string_view digits = "0123456789";

// Names are cut into parts: text, then perhaps a number.
struct Part {
  std::string text;         // in lower case
  std::string_view number;  // without leading zeros

  auto key() const { return std::tuple<std::string_view, size_t, std::string_view>(text, number.size(), number); }
};

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return lower;
}

std::vector<Part> parts_of(std::string_view name) {
  std::vector<Part> parts;
  while (!name.empty()) {
    const size_t start = std::min(name.find_first_of(digits), name.size());
    const size_t end = std::min(name.find_first_not_of(digits, start), name.size());
    std::string_view number = name.substr(start, end - start);
    while (number.size() > 1 && number[0] == '0') number.remove_prefix(1);
    parts.push_back({lower_case(name.substr(0, start)), number});
    name.remove_prefix(end);
  }
  return parts;
}

std::vector<Part> parts_of_stem(std::string_view name) {
  return parts_of(has_image_extension(name) ? name.substr(0, name.rfind('.')) : name);
}

// "channels" or "frames", if the word before a number says that it counts those.
const char* other_axis(std::string_view text) {
  if (text.ends_with('_') || text.ends_with('-') || text.ends_with('=')) text.remove_suffix(1);
  const std::string_view word = text.substr(text.find_last_not_of("abcdefghijklmnopqrstuvwxyz") + 1);
  if (word == "c" || word == "ch" || word == "channel" || word == "w") return "channels";
  return word == "t" || word == "time" ? "frames" : nullptr;
}

// The places of the numbers that vary, or nothing if the names differ in other ways too.
std::optional<std::vector<size_t>> varying_numbers(const std::vector<std::vector<Part>>& names) {
  const auto same_text = [](const Part& left, const Part& right) { return left.text == right.text; };
  for (const std::vector<Part>& name : names) {
    if (!std::equal(name.begin(), name.end(), names[0].begin(), names[0].end(), same_text)) return {};
  }
  std::vector<size_t> places;
  for (size_t place = 0; place < names[0].size(); ++place) {
    const auto differs = [&](const auto& name) { return name[place].number != names[0][place].number; };
    if (std::any_of(names.begin(), names.end(), differs)) places.push_back(place);
  }
  return places;
}

// The first name after an uneven step in the numbering, or 0.
size_t first_gap(const std::vector<std::vector<Part>>& names, size_t place) {
  std::vector<uint64_t> steps;
  for (size_t i = 1; i < names.size(); ++i) {
    steps.push_back(parse_natural(names[i][place].number).value_or(0) -
                    parse_natural(names[i - 1][place].number).value_or(0));
  }
  const uint64_t usual = std::max<uint64_t>(*std::min_element(steps.begin(), steps.end()), 1);
  for (size_t i = 0; i < steps.size(); ++i) {
    if (steps[i] != usual) return i + 1;
  }
  return 0;
}

}  // namespace

bool naturally_before(std::string_view left, std::string_view right) {
  const std::vector<Part> left_parts = parts_of_stem(left);
  const std::vector<Part> right_parts = parts_of_stem(right);
  for (size_t i = 0; i < std::min(left_parts.size(), right_parts.size()); ++i) {
    if (left_parts[i].key() != right_parts[i].key()) return left_parts[i].key() < right_parts[i].key();
  }
  if (left_parts.size() != right_parts.size()) return left_parts.size() < right_parts.size();
  return left < right;
}

bool has_image_extension(std::string_view name) {
  const std::string lower = lower_case(name);
  for (const char* extension :
       {".tif", ".tiff", ".lsm", ".png", ".jpg", ".jpeg", ".pbm", ".pgm", ".ppm", ".pnm", ".npy"}) {
    if (lower.ends_with(extension)) return true;
  }
  return false;
}

std::vector<std::string> review_slice_names(const std::vector<std::string_view>& names) {
  if (names.size() < 2) return {};
  std::vector<std::vector<Part>> parts(names.size());
  std::transform(names.begin(), names.end(), parts.begin(), parts_of_stem);
  const std::vector<size_t> places = varying_numbers(parts).value_or(std::vector<size_t>());
  for (const size_t place : places) {
    const char* axis = other_axis(parts[0][place].text);
    if (axis == nullptr) continue;
    if (places.size() > 1) {
      throw InputError(std::string("names such as ") + excerpt(names[0]) + " number " + axis +
                       " as well as slices; put the slices of each in a folder of their own");
    }
    return {std::string("its files are read as slices, though their names suggest ") + axis};
  }
  if (places.size() != 1) {
    return {"its files are not one numbered series; all " + std::to_string(names.size()) +
            " are read as slices, in the order of their names"};
  }
  if (const size_t gap = first_gap(parts, places[0])) {
    return {"a slice may be missing or repeated: the numbering is uneven after slice " + std::to_string(gap)};
  }
  return {};
}

}  // namespace homcert::image
