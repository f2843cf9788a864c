// The rows of a CSV manifest. Its header says which column is which.
#include <algorithm>
#include <array>
#include <charconv>

#include "common/format/file.hpp"
#include "solver/lab/batch/csv.hpp"
#include "solver/lab/batch/files.hpp"
#include "solver/lab/batch/names.hpp"
#include "solver/lab/batch/plan.hpp"

namespace homcert::batch {
namespace {

using Record = std::vector<std::string>;

enum Role : size_t { marker_1, marker_2, marker_3, lone_file, row_name, group, region, series, points, unused };

struct Heading {
  std::string_view word;
  Role role;
};

constexpr std::array<Heading, 24> headings{{
    {"red", marker_1},       {"green", marker_2},   {"blue", marker_3},   {"image1", marker_1}, {"image2", marker_2},
    {"image3", marker_3},    {"file1", marker_1},   {"file2", marker_2},  {"file3", marker_3},  {"marker1", marker_1},
    {"marker2", marker_2},   {"marker3", marker_3}, {"image", lone_file}, {"file", lone_file},  {"path", lone_file},
    {"filename", lone_file}, {"name", row_name},    {"sample", row_name}, {"group", group},     {"condition", group},
    {"region", region},      {"roi", region},       {"series", series},   {"points", points},
}};

Role role_of(const std::string& title) {
  std::string word = lower_case(title);
  std::erase_if(word, [](char letter) { return letter == ' ' || letter == '_' || letter == '-'; });
  const auto* found = std::ranges::find(headings, word, &Heading::word);
  return found == headings.end() ? unused : found->role;
}

bool is_ascii(std::string_view text) {
  return std::ranges::all_of(text, [](char letter) { return (letter & 0x80) == 0; });
}

struct Header {
  Record titles;
  CsvReader rest;
  size_t known;  // how many of the titles mean something
};

// The first record that names a column of files. Titles and Excel's "sep=;" may stand above it.
std::optional<Header> header_with(std::string_view text, char separator) {
  try {
    for (CsvReader reader(text, separator); !reader.at_end();) {
      const Record record = reader.next();
      size_t known = 0;
      bool has_files = false;
      for (const std::string& title : record) {
        known += role_of(title) == unused ? 0 : 1;
        has_files = has_files || role_of(title) <= lone_file;
      }
      if (has_files) return Header{record, reader, known};
    }
  } catch (const InputError&) {
    // Quotation marks seem unbalanced when the separator is the wrong one.
  }
  return std::nullopt;
}

Header find_header(std::string_view text) {
  std::optional<Header> best;
  for (const char separator : {',', ';', '\t', '|'}) {
    std::optional<Header> header = header_with(text, separator);
    if (header && (!best || header->known > best->known)) best = std::move(header);
  }
  if (best) return std::move(*best);
  throw InputError("no header names the files; it needs a column image, or columns red and green");
}

class Columns {
 public:
  Columns(const Record& titles, Plan& plan) : width_(titles.size()) {
    for (size_t column = 0; column < titles.size(); ++column) {
      const Role role = role_of(titles[column]);
      if (role == unused) {
        if (!titles[column].empty()) plan.notes.push_back("unused column: " + titles[column]);
      } else if (const auto earlier = std::exchange(place_.at(role), column)) {
        throw InputError("the columns " + titles[*earlier] + " and " + titles[column] + " mean the same; rename one");
      }
    }
    for (const Role role : {marker_1, marker_2, marker_3}) {
      if (place_.at(role)) files_.push_back(role);
    }
    if (files_.size() == 1) {
      throw InputError(
          "only one column is a marker's; name them red and green, or image1 and image2, or name "
          "a lone one image");
    }
    // Beside the markers' files, "image" can only be what they are together.
    if (!files_.empty() && !place_[row_name]) place_[row_name] = place_[lone_file];
    if (files_.empty()) files_.push_back(lone_file);
  }

  Row row(const Record& record, size_t line, const Plan& plan) const {
    const std::string where = "line " + std::to_string(line);
    Row row{cell(record, row_name), cell(record, group)};
    row.region = file_name(cell(record, region), plan);
    row.points = file_name(cell(record, points), plan);
    for (const Role role : files_) {
      const std::string file = file_name(cell(record, role), plan);
      if (!file.empty()) row.files.push_back(file);
    }
    for (const std::string& file : row.files) {
      if (is_ascii(file) || kind_of(plan.path_of(file)) != FileKind::missing) continue;
      row.problem = file + ": no such file; if the name looks right, its accents are encoded " +
                    "in another way than in the manifest, so paste it from a listing of its folder";
    }
    if (row.files.size() < files_.size()) row.problem = where + " of the manifest lacks a file";
    for (size_t column = width_; column < record.size(); ++column) {
      if (!record[column].empty()) row.problem = where + " of the manifest has too many cells";
    }
    if (!read_series(cell(record, series), row)) {
      row.problem = where + " of the manifest: the series must be a whole number from 1 up";
    }
    if (row.name.empty()) {
      row.name = row.files.empty() ? where : row.files[0];
      if (row.series != 0) row.name += " #" + std::to_string(row.series);
    }
    return row;
  }

 private:
  std::string cell(const Record& record, Role role) const {
    const size_t column = place_.at(role).value_or(record.size());
    return column < record.size() ? record[column] : "";
  }

  // A spreadsheet may write 2 as 2.0 or 2,00.
  static bool read_series(std::string_view text, Row& row) {
    if (text.empty()) return true;
    uint32_t number = 0;
    text.remove_prefix(std::from_chars(text.data(), text.data() + text.size(), number).ptr - text.data());
    const bool whole =
        text.empty() || (text.find_first_of(".,") == 0 && text.find_first_not_of('0', 1) == std::string::npos);
    if (whole) row.series = number;
    return row.series != 0;
  }

  // Windows parts folders with a backslash.
  static std::string file_name(std::string text, const Plan& plan) {
    if (kind_of(plan.path_of(text)) == FileKind::missing) std::ranges::replace(text, '\\', '/');
    return text;
  }

  size_t width_;
  std::array<std::optional<size_t>, unused> place_;
  std::vector<Role> files_;
};

void read_rows(std::string_view bytes, Plan& plan) {
  const TableText table = decode_table(bytes);
  if (table.legacy) plan.notes.emplace_back("the manifest is not Unicode; read as Windows-1252");
  Header header = find_header(table.text);
  const Columns columns(header.titles, plan);
  while (!header.rest.at_end()) {
    const Record record = header.rest.next();
    if (std::ranges::all_of(record, &std::string::empty) || record == header.titles) continue;
    plan.rows.push_back(columns.row(record, header.rest.line(), plan));
  }
  if (plan.rows.empty()) throw InputError("it lists no images");
}

}  // namespace

Plan plan_manifest(const std::string& path) {
  Plan plan{path.substr(0, path.rfind('/') + 1)};
  if (plan.base.empty() || plan.base.starts_with('-')) plan.base.insert(0, "./");
  const std::string bytes = read_file(path);
  try {
    read_rows(bytes, plan);
  } catch (const InputError& error) {
    throw InputError(path + ": " + error.what());
  }
  return plan;
}

}  // namespace homcert::batch
