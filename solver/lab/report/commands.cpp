// The two commands that a report prints. All their paths start from the report's own folder.
#include <algorithm>

#include "common/io/paths.hpp"
#include "common/io/places.hpp"
#include "common/platform/files.hpp"
#include "solver/lab/report/sections.hpp"
#include "solver/lab/shell_words.hpp"

namespace homcert::report {
namespace {

// To another drive or server there is no such path. An audit takes none that starts with a slash.
std::string in_command(const std::string& folder, const std::string& path) {
  std::string way = way_to(folder, path);
  return way.starts_with("//") ? way.replace(0, 2, R"(\\)") : way;
}

size_t steps_up(std::string_view path) {
  size_t steps = 0;
  while (path.substr(3 * steps).starts_with("../")) ++steps;
  return steps;
}

// The innermost folder that holds them all.
std::string common_folder(const std::vector<std::string>& paths) {
  const std::string& highest = *std::ranges::max_element(paths, {}, steps_up);
  const size_t least = 3 * steps_up(highest);
  std::string folder = folder_of(highest);
  for (const std::string& path : paths) {
    while (folder.size() > least && !path.starts_with(folder)) {
      folder.pop_back();
      folder.erase(folder.rfind('/') + 1);
    }
  }
  return folder.empty() ? "." : folder;
}

// An audit follows no link out of its folder, so that must hold what the links lead to.
std::string folder_of_originals(const std::string& folder, const std::vector<Source>& sources) {
  std::vector<std::string> targets;
  const auto add = [&](const std::string& path) { targets.push_back(in_command(folder, resolved_path(path))); };
  for (const Source& source : sources) {
    add(source.name);
    // A file has no slices.
    for (const std::string& name : list_folder(source.name).value_or(std::vector<std::string>())) {
      const std::string slice = with_final_slash(source.name) + name;
      if (status_of_entry(slice).is_link && kind_of(slice) == FileKind::regular) add(slice);
    }
  }
  return targets.empty() ? "" : common_folder(targets);
}

// A page is the same wherever it is made. Most commands are also the same in both kinds of shell.
void add_command(Json& record, const std::string& key, const std::string& program,
                 const std::vector<std::string>& arguments) {
  const std::string command = solver::shell_command(program, arguments, Shell::posix);
  const std::string for_windows = solver::shell_command(program, arguments, Shell::powershell);
  record[key] = command;
  if (for_windows != command) record["powershell_" + key] = for_windows;
}

}  // namespace

Places places_of(const Verdict& verdict, const std::string& report, const std::string& certificate) {
  const std::string folder = folder_of(real_place(report));
  const char* saved_as = verdict.certificate.starts_with('{') ? "certificate.json" : "certificate.hcert";
  Places places{base_name(report), certificate == "-" ? saved_as : in_command(folder, certificate)};
  places.sources.reserve(verdict.sources.size());
  for (const Source& source : verdict.sources) places.sources.push_back(in_command(folder, source.name));
  places.originals = folder_of_originals(folder, verdict.sources);
  return places;
}

void add_commands(Json& record, const Verdict& verdict, const Places& places,
                  const std::vector<std::string>& expectations) {
  // In the certificate's order, so that an audit can tell which path stands for which source.
  std::vector<std::string> check{as_operand(places.certificate)};
  for (size_t i = 0; i < verdict.sources.size(); ++i) {
    const std::string& path = places.sources.at(i);
    check.insert(check.end(), {verdict.sources[i].role == "region" ? "--region" : "--source", as_operand(path)});
  }
  check.insert(check.end(), {"--ring", verdict.ring});
  if (verdict.count) check.insert(check.end(), {"--expect", "count=" + std::to_string(*verdict.count)});
  for (size_t k = 0; k < verdict.betti.size() && !verdict.count; ++k) {
    check.insert(check.end(), {"--expect", 'b' + std::to_string(k) + '=' + std::to_string(verdict.betti[k])});
  }
  check.insert(check.end(), expectations.begin(), expectations.end());
  add_command(record, "command", "homcert-check", check);
  const std::string originals = places.originals.empty() ? "ORIGINALS" : as_operand(places.originals);
  add_command(record, "audit_command", "homcert", {"audit", as_operand(places.report), "--sources", originals});
}

}  // namespace homcert::report
