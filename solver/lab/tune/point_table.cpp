// A table of points: a CSV with x and y, or ImageJ's Results table.
#include <algorithm>
#include <array>
#include <cmath>

#include "common/format/errors.hpp"
#include "common/io/words.hpp"
#include "solver/lab/batch/csv.hpp"
#include "solver/lab/batch/names.hpp"
#include "solver/lab/tune/point_file.hpp"

namespace homcert::tune {
namespace {

using TableRow = std::vector<std::string>;

// "X (px)" is "x".
std::string bare_title(const std::string& title) {
  std::string word = lower_case(title.substr(0, title.find_first_of("([")));
  std::erase_if(word, [](char letter) { return std::string_view(" _-#").find(letter) != std::string_view::npos; });
  return word;
}

struct PointColumns {
  TableRow titles;

  // The first of these words that is a title.
  std::optional<size_t> find(std::initializer_list<std::string_view> words) const {
    for (const std::string_view word : words) {
      if (const auto title = std::ranges::find(titles, word, bare_title); title != titles.end()) {
        return title - titles.begin();
      }
    }
    return std::nullopt;
  }

  std::optional<size_t> x = find({"x", "centroidx"}), y = find({"y", "centroidy"}), z = find({"z", "centroidz"});
  std::optional<size_t> slice = find({"zpos", "slice"}), frame = find({"tpos", "frame"});
  std::optional<size_t> counter = find({"counter", "type"}), label = find({"label"});
};

PointFile::Unit unit_of_table(const PointColumns& columns, const std::string& x_title) {
  const std::string title = lower_case(x_title);
  for (const char* unit : {"um", "micro", "\xB5m", "\u03bcm"}) {
    if (title.find(unit) != std::string::npos) return PointFile::Unit::micrometre;
  }
  const bool results = x_title == "X" && (columns.titles[0].empty() || columns.find({"area", "mean"}));
  return results ? PointFile::Unit::image_scale : PointFile::Unit::pixel;
}

// ImageJ's Summarize adds these rows.
bool is_summary(const TableRow& row, const PointColumns& columns) {
  constexpr std::array<std::string_view, 4> labels{"Mean", "SD", "Min", "Max"};
  const size_t column = columns.label.value_or(0);
  return column < row.size() && std::ranges::count(labels, row[column]) != 0;
}

FilePoint point_in_row(const TableRow& row, const PointColumns& columns, size_t line) {
  const auto refuse = [&](const std::string& why) { return InputError("line " + std::to_string(line) + why); };
  if (row.size() > columns.titles.size() && !std::all_of(row.begin() + std::ssize(columns.titles), row.end(),
                                                         [](const auto& cell) { return cell.empty(); })) {
    throw refuse(" has more cells than the header; in a file with commas between cells, decimals take a point");
  }
  const auto cell = [&](std::optional<size_t> column) { return column && *column < row.size() ? row[*column] : ""; };
  const auto number = [&](std::optional<size_t> column) {
    if (const std::optional<double> value = read_decimal(cell(column))) return *value;
    throw refuse(": " + columns.titles[column.value_or(0)] + " must be a number, not \"" + cell(column).substr(0, 40) +
                 '"');
  };
  const auto position = [&](std::optional<size_t> column) {
    const double value = number(column);
    if (value >= 1 && value <= UINT32_MAX && value == std::floor(value)) return value;
    throw refuse(": " + columns.titles[column.value_or(0)] + " must be a whole number from 1 up");
  };
  FilePoint point{number(columns.x), number(columns.y)};
  if (!cell(columns.z).empty()) {
    point.z = number(columns.z);
  } else if (!cell(columns.slice).empty()) {
    point.z = position(columns.slice) - 1;
  }
  if (!cell(columns.frame).empty()) point.frame = static_cast<uint64_t>(position(columns.frame));
  if (const auto counter = read_decimal(cell(columns.counter)); counter && *counter >= 0 && *counter <= UINT32_MAX) {
    point.counter = static_cast<uint64_t>(*counter);
  }
  return point;
}

// The first record with x and y. Titles and Excel's "sep=;" may stand above it.
std::optional<PointColumns> find_point_columns(batch::CsvReader& reader) {
  try {
    while (!reader.at_end()) {
      if (PointColumns columns{reader.next()}; columns.x && columns.y) return columns;
    }
  } catch (const InputError&) {
    return std::nullopt;  // quotation marks seem unbalanced when the separator is the wrong one
  }
  return std::nullopt;
}

}  // namespace

PointFile read_point_table(std::string_view text) {
  if (text.starts_with("# ")) text.remove_prefix(2);  // as numpy writes a header
  for (const char separator : {',', ';', '\t', '|', ' '}) {
    batch::CsvReader reader(text, separator);
    const std::optional<PointColumns> columns = find_point_columns(reader);
    if (!columns) continue;
    for (const char* axis : {"x", "y"}) {
      if (std::ranges::count(columns->titles, axis, bare_title) > 1) {
        throw InputError(std::string("two columns are named ") + axis + "; remove one");
      }
    }
    PointFile found{.unit = unit_of_table(*columns, columns->titles[columns->x.value_or(0)])};
    while (!reader.at_end()) {
      const TableRow row = reader.next();
      // A spreadsheet's #N/A is no comment.
      const bool blank = std::ranges::all_of(row, &std::string::empty) || row[0] == "#" || row[0].starts_with("# ");
      if (blank || row == columns->titles || is_summary(row, *columns)) continue;
      found.points.push_back(point_in_row(row, *columns, reader.line()));
    }
    return found;
  }
  throw InputError("no header names the columns x and y; the first line of a CSV of points is x,y");
}

}  // namespace homcert::tune
