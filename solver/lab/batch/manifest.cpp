// The rows of a CSV manifest. Its header says which column is which.
#include <algorithm>
#include <array>
#include <charconv>

#include "common/format/file.hpp"
#include "common/io/paths.hpp"
#include "common/io/words.hpp"
#include "solver/lab/batch/csv.hpp"
#include "solver/lab/batch/files.hpp"
#include "solver/lab/batch/names.hpp"
#include "solver/lab/batch/plan.hpp"
#include "solver/lab/batch/threshold_cells.hpp"

namespace homcert::batch {
namespace {

using Record = std::vector<std::string>;

// clang-format off
enum Role : size_t {
  marker_1, marker_2, marker_3, lone_file, threshold_1, threshold_2, threshold_3, lone_threshold,
  row_name, group, animal, region, series, points, within, outside, unused
};
// clang-format on

struct Heading {
  std::string_view word;
  Role role;
};

constexpr std::array<Heading, 30> headings{{
    {"red", marker_1},       {"green", marker_2},   {"blue", marker_3},   {"image1", marker_1}, {"image2", marker_2},
    {"image3", marker_3},    {"file1", marker_1},   {"file2", marker_2},  {"file3", marker_3},  {"marker1", marker_1},
    {"marker2", marker_2},   {"marker3", marker_3}, {"image", lone_file}, {"file", lone_file},  {"path", lone_file},
    {"filename", lone_file}, {"name", row_name},    {"sample", row_name}, {"group", group},     {"condition", group},
    {"region", region},      {"roi", region},       {"series", series},   {"points", points},   {"animal", animal},
    {"animalid", animal},    {"mouse", animal},     {"mouseid", animal},  {"within", within},   {"outside", outside},
}};

Role role_of_word(std::string_view word) {
  for (const Heading& heading : headings) {
    if (heading.word == word) return heading.role;
  }
  return unused;
}

// `marker` is what stands beside the word threshold: nothing, "red" or "2".
Role role_of_threshold(const std::string& marker) {
  if (marker.empty()) return lone_threshold;
  const Role role = role_of_word(is_digit(marker[0]) ? "marker" + marker : marker);
  return role <= marker_3 ? static_cast<Role>(threshold_1 + role) : unused;
}

Role role_of(const std::string& title) {
  std::string word = lower_case(title);
  std::erase_if(word, [](char letter) { return std::string_view(" _-()").find(letter) != std::string_view::npos; });
  for (const std::string_view key : {"thresholds", "threshold", "thresh"}) {
    const size_t place = word.find(key);
    if (place != std::string::npos) return role_of_threshold(word.erase(place, key.size()));
  }
  return role_of_word(word);
}

bool is_ascii(std::string_view text) {
  return std::ranges::all_of(text, [](char letter) { return (letter & 0x80) == 0; });
}

struct Header {
  Record titles;
  CsvReader rest;
  size_t known;  // how many of the titles mean something
  char separator;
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
      if (has_files) return Header{record, reader, known, separator};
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

// The one that says "animal" is preferred.
size_t animal_column(const Record& titles) {
  const auto rank = [](const std::string& title) {
    return role_of(title) != animal ? 2 : lower_case(title)[0] != 'a' ? 1 : 0;
  };
  return static_cast<size_t>(std::ranges::min_element(titles, {}, rank) - titles.begin());
}

class Columns {
 public:
  Columns(const Header& header, Plan& plan) : width_(header.titles.size()), separator_(header.separator) {
    const Record& titles = header.titles;
    for (size_t column = 0; column < titles.size(); ++column) {
      const Role role = role_of(titles[column]);
      // Manifests may have both "mouse" and "animal".
      if (role == unused || (role == animal && column != animal_column(titles))) {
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
    find_thresholds(titles, plan);
    plan.lists_within = place_[within].has_value();
    plan.lists_outside = place_[outside].has_value();
    if (plan.lists_within) files_.push_back(within);
    if (plan.lists_outside) files_.push_back(outside);
  }

  Row row(Record record, size_t line, const Plan& plan) const {
    while (!record.empty() && record.back().empty()) record.pop_back();
    rejoin_thresholds(record);
    const std::string where = "line " + std::to_string(line);
    Row row{cell(record, row_name), cell(record, group)};
    row.region = file_name(cell(record, region), plan);
    row.animal = cell(record, animal);
    row.points = file_name(cell(record, points), plan);
    for (const Role role : files_) {
      const std::string file = file_name(cell(record, role), plan);
      if (!file.empty()) row.files.push_back(file);
    }
    if (row.files.size() < files_.size()) row.problem = where + " of the manifest lacks a file";
    try {
      row.thresholds = thresholds_of(record);
    } catch (const InputError& error) {
      row.problem = where + " of the manifest: " + error.what();
    }
    if (record.size() > width_) {
      const bool may_be_list = place_[lone_threshold] && separator_ == ',';
      row.problem = where + " of the manifest has too many cells" +
                    (may_be_list ? "; put thresholds such as \"70,80\" in quotes" : "");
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
  void find_thresholds(const Record& titles, Plan& plan) {
    std::vector<Role> markers;
    Record names;
    for (const Role marker : {marker_1, marker_2, marker_3}) {
      const auto role = static_cast<Role>(threshold_1 + marker);
      const std::optional<size_t> column = place_.at(role);
      if (!column) continue;
      thresholds_.push_back(role);
      markers.push_back(marker);
      names.push_back(titles[*column]);
    }
    const bool channels = files_[0] == lone_file;
    if (!markers.empty() && (place_[lone_threshold] || (channels ? markers.size() == 1 : markers != files_))) {
      throw InputError("the thresholds in " + joined(names, " and ") +
                       " do not fit the markers; give one column named threshold, or one for each marker, such as "
                       "red threshold and green threshold");
    }
    if (channels && !markers.empty()) {
      plan.notes.push_back(joined(names, " and ") + " go with the channels in the order of --channel");
    }
    if (place_[lone_threshold]) thresholds_.push_back(lone_threshold);
    plan.lists_thresholds = !thresholds_.empty();
  }

  // Typed without quotes at the end of a line, 70,80 has come apart.
  void rejoin_thresholds(Record& record) const {
    if (separator_ != ',' || place_[lone_threshold] != width_ - 1) return;
    for (; record.size() > width_; record.pop_back()) record[record.size() - 2] += ',' + record.back();
  }

  std::vector<Threshold> thresholds_of(const Record& record) const {
    Record cells(thresholds_.size());
    std::ranges::transform(thresholds_, cells.begin(), [&](Role role) { return cell(record, role); });
    return read_threshold_cells(cells, separator_ != ',');
  }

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
    text = with_slashes(std::move(text));
    if (kind_of(plan.path_of(text)) == FileKind::missing) std::ranges::replace(text, '\\', '/');
    return text;
  }

  size_t width_;
  char separator_;
  std::array<std::optional<size_t>, unused> place_;
  std::vector<Role> files_;
  std::vector<Role> thresholds_;
};

void explain_missing_files(Plan& plan) {
  for (const size_t number : plan.usable_rows()) {
    Row& row = plan.rows[number];
    for (const std::string& file : row.files) {
      if (is_ascii(file) || kind_of(plan.path_of(file)) != FileKind::missing) continue;
      row.problem = file + ": no such file; if the name looks right, its accents are encoded " +
                    "in another way than in the manifest, so paste it from a listing of its folder";
    }
  }
}

}  // namespace

void read_manifest_rows(std::string_view bytes, Plan& plan) {
  const TableText table = decode_table(bytes);
  if (table.legacy) plan.notes.emplace_back("the manifest is not Unicode; read as Windows-1252");
  Header header = find_header(table.text);
  const Columns columns(header, plan);
  while (!header.rest.at_end()) {
    const Record record = header.rest.next();
    if (std::ranges::all_of(record, &std::string::empty) || record == header.titles) continue;
    plan.rows.push_back(columns.row(record, header.rest.line(), plan));
  }
  if (plan.rows.empty()) throw InputError("it lists no images");
}

Plan read_manifest(const std::string& path) {
  Plan plan{folder_of(path)};
  if (plan.base.empty() || plan.base.starts_with('-')) plan.base.insert(0, "./");
  const std::string bytes = read_file(path);
  try {
    read_manifest_rows(bytes, plan);
  } catch (const InputError& error) {
    throw InputError(path + ": " + error.what());
  }
  return plan;
}

Plan plan_manifest(const std::string& path) {
  Plan plan = read_manifest(path);
  explain_missing_files(plan);
  return plan;
}

}  // namespace homcert::batch
