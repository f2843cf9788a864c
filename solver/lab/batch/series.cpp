#include "solver/lab/batch/series.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "common/format/claim_text.hpp"
#include "common/format/json.hpp"
#include "common/recipe/inputs.hpp"
#include "solver/lab/batch/files.hpp"

namespace homcert::batch {
namespace {

struct SeriesFacts {
  std::string name;
  // Both are empty if the series is an image by itself.
  std::string acquisition;  // the same for all its parts, also in a copy of the file
  Message parts;
};

// What a row's files hold. If they cannot be read it stays empty, and the row's own work names the cause.
struct Contents {
  std::string problem;
  std::string set;                  // the same for all members of a set of files
  std::vector<SeriesFacts> series;  // the one that the row names; or else all, if there are several
};

std::string set_of(const Input& input) {
  if (input.files.size() < 2) return "";
  std::set<FileIdentity> members;
  for (const FileBytes& file : input.files) members.insert(identity_of(file.name).value_or(FileIdentity{}));
  std::string text;
  for (const auto& [device, node] : members) text += std::to_string(device) + ':' + std::to_string(node) + ' ';
  return text;
}

// The name is that in a row's first file. Any of its files can show that the series is only a part.
void examine_series(const Input& input, uint64_t series, bool is_first_file, SeriesFacts& facts) try {
  if (!is_first_file && !facts.parts.empty()) return;
  const ImageInfo info = input.open_image({series})->info();
  if (is_first_file) facts.name = info.series_name;
  facts.parts = info.parts;
  if (!info.parts.empty()) facts.acquisition = input.sha256.get() + ' ' + std::to_string(info.acquisition);
} catch (const std::runtime_error&) {
  return;  // that series fails alone
}

Contents contents_of(const Plan& plan, const Row& row, bool split) {
  Contents contents;
  size_t first_count = 0;
  for (const std::string& file : row.files) {
    if (kind_of(plan.path_of(file)) != FileKind::regular) return {};
    const Input input = read_input(plan.path_of(file), 1);
    if (row.files.size() == 1) contents.set = set_of(input);
    if (!split) continue;
    const size_t count = row.series == 0 ? input.count_series() : 1;
    const bool is_first_file = first_count == 0;
    if (is_first_file) first_count = count;
    if (count != first_count) {
      return {row.files[0] + " has " + std::to_string(first_count) + " series, but " + file + " has " +
              std::to_string(count)};
    }
    if (row.series == 0 && count == 1) continue;
    contents.series.resize(count);
    for (size_t i = 0; i < count; ++i) {
      examine_series(input, row.series == 0 ? i + 1 : row.series, is_first_file, contents.series[i]);
    }
  }
  return contents;
}

// A worker answers in lines.
lab::Lines as_lines(const Contents& contents) {
  lab::Lines lines{contents.problem, contents.set};
  for (const SeriesFacts& facts : contents.series) {
    lines.insert(lines.end(), {facts.name, facts.acquisition, json_text(facts.parts)});
  }
  return lines;
}

Contents as_contents(const lab::Lines& lines) {
  Contents contents{lines[0], lines[1]};
  for (size_t i = 2; i + 2 < lines.size(); i += 3) {
    contents.series.push_back({lines[i], lines[i + 1], parse_json(lines[i + 2]).get<Message>()});
  }
  return contents;
}

// Of the rows that have any.
std::map<size_t, Contents> survey(const Plan& plan, lab::Host& host, lab::WorkerLimits workers, bool split) {
  const auto work = [&](size_t number, const lab::Reply& reply) {
    reply(as_lines(contents_of(plan, plan.rows[number], split)));
  };
  std::map<size_t, Contents> found;
  const auto done = [&](size_t number, const lab::Answer& answer) {
    if (answer.lines.size() >= 2 && answer.lines != lab::Lines(2)) found[number] = as_contents(answer.lines);
  };
  host.run_rows({plan.usable_rows(), work, done}, workers);
  return found;
}

// An acquisition in several parts becomes one row, which fails: no part is more its image than another.
void add_series(const Row& whole, const std::vector<SeriesFacts>& series, std::vector<Row>& rows) {
  const auto is_of_first = [&](const SeriesFacts& facts) { return facts.acquisition == series[0].acquisition; };
  if (!series[0].parts.empty() && std::ranges::all_of(series, is_of_first)) {
    rows.emplace_back(whole).problem = coded("parts_not_split", {{"parts", series[0].parts}});
    return;
  }
  std::set<std::string> seen;
  for (size_t i = 0; i < series.size(); ++i) {
    const auto& [name, acquisition, parts] = series[i];
    if (!parts.empty() && !seen.insert(acquisition).second) continue;
    Row& row = rows.emplace_back(whole);
    row.series = i + 1;
    row.name += " #" + std::to_string(row.series);
    if (!name.empty()) row.name += " (" + name + ')';
    if (!parts.empty()) {
      row.problem = coded("parts_not_split", {{"parts", parts}});
    } else if (!row.region.empty()) {
      // An outline fits the picture that it was drawn on.
      row.problem = coded("one_region_for_series", {{"series", series.size()}, {"region", row.region}});
    }
  }
}

// Each of these rows fails, since to keep the first would be a guess.
void refuse_listed_parts(Plan& plan, const std::map<size_t, Contents>& found) {
  std::map<std::string, std::vector<size_t>> rows_by_acquisition;
  for (const auto& [number, contents] : found) {
    if (plan.rows[number].series == 0 || contents.series.empty() || contents.series[0].parts.empty()) continue;
    rows_by_acquisition[contents.series[0].acquisition].push_back(number);
  }
  for (const auto& [acquisition, numbers] : rows_by_acquisition) {
    std::set<uint64_t> listed;
    for (const size_t number : numbers) listed.insert(plan.rows[number].series);
    if (listed.size() == 1) continue;
    for (const size_t number : numbers) {
      plan.rows[number].problem =
          coded("parts_listed", {{"listed", listed.size()}, {"parts", found.at(number).series[0].parts}});
    }
  }
}

}  // namespace

void arrange_series(Plan& plan, lab::Host& host, lab::WorkerLimits workers, bool split, bool merge) {
  std::map<size_t, Contents> found = survey(plan, host, workers, split);
  if (found.empty()) return;
  refuse_listed_parts(plan, found);
  std::vector<Row> rows;
  std::set<std::string> sets;
  size_t merged = 0;
  for (size_t number = 0; number < plan.rows.size(); ++number) {
    Row& row = plan.rows[number];
    const Contents& contents = found[number];
    if (merge && !contents.set.empty() && !sets.insert(contents.set).second) {
      ++merged;
    } else if (contents.series.empty() || row.series != 0) {
      if (!contents.problem.empty()) row.problem = contents.problem;
      rows.push_back(std::move(row));
    } else {
      add_series(row, contents.series, rows);
    }
  }
  plan.rows = std::move(rows);
  if (merged > 0) {
    plan.notes.push_back(counted(merged, "file is", "files are") + " part of a set, which its first file stands for");
  }
}

}  // namespace homcert::batch
