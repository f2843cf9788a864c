#include "solver/lab/view/actions.hpp"

#include <filesystem>

#include "common/format/printable.hpp"
#include "common/io/paths.hpp"
#include "solver/lab/checker_process.hpp"
#include "solver/lab/report/report.hpp"
#include "solver/lab/view/child.hpp"

namespace homcert::view {

std::string claim_stem(const OutputFolder& output, const std::string& stem, const std::vector<std::string>& endings,
                       Earlier earlier) {
  std::string chosen = earlier == Earlier::keep ? output.free_stem(stem, endings) : stem;
  WouldReplace in_the_way;
  for (const std::string& ending : endings) {
    if (output.has(chosen + ending)) in_the_way.paths.push_back(printable(output.path_of(chosen + ending)));
  }
  if (earlier == Earlier::ask && !in_the_way.paths.empty()) throw WouldReplace(std::move(in_the_way));
  for (const std::string& ending : endings) output.prepare(chosen + ending);
  return chosen;
}

std::string run_homcert(std::vector<std::string> arguments, const Task& task, int worst_exit,
                        const std::function<void(const std::string&)>& on_progress_line) {
  constexpr std::string_view from_homcert = "homcert: ";
  arguments.insert(arguments.begin(), solver::find_program("homcert"));
  std::string message = "homcert ended without a result, perhaps for lack of memory";
  Finished finished = run_child(std::move(arguments), task.stop_flag(), [&](const std::string& line) {
    if (!line.starts_with(from_homcert)) {
      if (on_progress_line) on_progress_line(line);
    } else if (!line.starts_with("homcert: warning: ")) {
      message = line.substr(from_homcert.size());
    }
  });
  if (finished.exit_code > worst_exit) throw InputError(message);
  return std::move(finished.output);
}

std::vector<std::string> with_passed_flags(const Invocation& invocation, std::vector<std::string> arguments) {
  if (invocation.overwrite) arguments.emplace_back("--overwrite");
  return invocation.limits.added_to(std::move(arguments));
}

void stage_input(outputs::Files& files, const std::string& path, outputs::Kind kind, const std::string& text,
                 std::vector<std::string>& arguments) {
  AtomicFile& file = files.add(path, kind);
  file.write(text);
  // Spelled from the same folder, since the paths in it are relative to that.
  const std::string staged = folder_of(path) + base_name(file.stage());
  std::ranges::replace(arguments, path, staged);
}

Json command_json(const std::vector<std::string>& arguments) {
  return {{"command", solver::shell_command("homcert", arguments)},
          {"folder", printable(std::filesystem::current_path().string())}};
}

Task::Work certify_work(const Invocation& invocation, Trial trial, size_t markers, const std::string& fingerprint,
                        const std::string& stem, OutputFolder& output, Earlier earlier) {
  const std::string name = claim_stem(output, stem, {".recipe.json", ".hcert", ".html"}, earlier);
  const std::string recipe = output.path_of(name + ".recipe.json"), certificate = output.path_of(name + ".hcert"),
                    report = output.path_of(name + ".html");
  std::string& region = trial.recipe.region_path;
  if (trial.drawn) region = output.path_of(output.keep(stem, *trial.drawn));

  std::vector<std::string> arguments{markers == 1 ? "solve" : "synapses"};
  arguments.insert(arguments.end(), trial.files.begin(), trial.files.end());
  arguments.insert(arguments.end(), {"--recipe", recipe});
  // The recipe names it too, but JSON cannot spell every path.
  if (!region.empty()) arguments.insert(arguments.end(), {"--region", region});
  arguments.insert(arguments.end(), {"-o", certificate, "--report", report});
  arguments = with_passed_flags(invocation, std::move(arguments));

  Json named = command_json(arguments);
  named["link"] = name + ".html";
  named["files"] = {printable(recipe), printable(certificate), printable(report)};
  if (trial.drawn) named["region"] = printable(region);
  arguments.emplace_back("--json");
  std::shared_ptr<outputs::Files> files = output.new_files();
  stage_input(*files, recipe, outputs::Kind::recipe, recipe_file_text(trial.recipe, recipe), arguments);
  return [arguments, named, name, fingerprint, files, &output](Task& task) {
    const Json verdict = parse_json(run_homcert(arguments, task, 0));
    files->commit();
    output.publish(name + ".html");
    return Outcome{{{"verdict", verdict.at("verdict")},
                    {"count", verdict.at("count")},
                    {"checker", verdict.at("checker")},
                    {"fingerprint", fingerprint}},
                   named};
  };
}

}  // namespace homcert::view
