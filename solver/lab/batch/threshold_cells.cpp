// A comma may part two thresholds, or decimals, or thousands. Where it could be either, the user is asked.
#include "solver/lab/batch/threshold_cells.hpp"

#include <algorithm>

#include "common/io/words.hpp"
#include "solver/lab/batch/names.hpp"

namespace homcert::batch {
namespace {

// The digits after the mark, if `text` is digits, that mark and digits. Otherwise nothing.
std::string digits_after(char mark, const std::string& text) {
  const size_t place = text.find(mark);
  if (place == 0 || place == std::string::npos) return "";
  const std::string after = text.substr(place + 1);
  return std::ranges::all_of(text.substr(0, place) + after, is_digit) ? after : "";
}

void require_no_thousands(char mark, const std::string& cell) {
  if (digits_after(mark, cell).size() != 3 || cell.starts_with('0') || cell.find(mark) > 3) return;
  throw InputError("the threshold " + cell + " may have decimals or thousands; write it without a mark for " +
                   "thousands, and with other than three decimals");
}

// Our own summary writes [70,80].
std::vector<std::string> listed_thresholds(const std::string& cell, bool decimal_commas) {
  const std::string after = digits_after(',', cell);
  // Such a spreadsheet takes a typed 70,80 for one number, and saves it as 70,8.
  if (after.starts_with("00") || (decimal_commas && after.size() == 1)) {
    throw InputError("the threshold " + cell +
                     " may be one number or two; write decimals with a point, and part two thresholds with a space");
  }
  const bool comma_is_decimal = cell.find_first_of(";/|") != std::string::npos;
  std::vector<std::string> items(1);
  for (const char letter : cell) {
    if (letter == '%' && items.back().empty() && items.size() > 1) items.pop_back();  // "99 %"
    if (letter == ',' && comma_is_decimal) {
      items.back() += '.';
    } else if (std::string_view(",;/| \t\n[]()").find(letter) == std::string_view::npos) {
      items.back() += letter;
    } else if (!items.back().empty()) {
      items.emplace_back();
    }
  }
  if (items.back().empty()) items.pop_back();
  return items;
}

std::string marker_threshold(std::string cell) {
  if (cell.empty()) throw InputError("a marker has no threshold, though another has");
  require_no_thousands(',', cell);
  if (cell.ends_with(" %")) cell.erase(cell.size() - 2, 1);
  std::ranges::replace(cell, ',', '.');
  return cell;
}

}  // namespace

std::vector<Threshold> read_threshold_cells(const std::vector<std::string>& cells, bool decimal_commas) {
  if (std::ranges::all_of(cells, &std::string::empty)) return {};
  for (const std::string& cell : cells) {
    if (decimal_commas) require_no_thousands('.', cell);
  }
  std::vector<std::string> items(cells.size());
  if (cells.size() == 1) {
    items = listed_thresholds(cells[0], decimal_commas);
  } else {
    std::ranges::transform(cells, items.begin(), marker_threshold);
  }
  Recipe recipe;
  set_recipe_key(recipe, "threshold", joined(items, ","));
  return recipe.thresholds;
}

}  // namespace homcert::batch
