#include "solver/lab/view/actions.hpp"

#include "common/format/printable.hpp"
#include "common/io/paths.hpp"
#include "common/platform/files.hpp"
#include "solver/lab/host/system_host.hpp"
#include "solver/lab/shell_words.hpp"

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

lab::Request request_for(const Invocation& invocation) {
  return {.solving = {.threads = invocation.threads}, .limits = invocation.limits, .overwrite = invocation.overwrite};
}

Json run_apart(const Json& request, Task& task) {
  const auto on_news = [&](const Message& news) {
    if (news.code == "folder_in_use") task.report(0, "waiting for another batch in the same folder");
    if (news.code != "row_done") return;
    const auto done = news.values.at("done").get<size_t>(), rows = news.values.at("rows").get<size_t>();
    task.report(static_cast<double>(done) / static_cast<double>(rows),
                std::to_string(done) + " of " + std::to_string(rows) + " images");
  };
  return lab::SystemHost({.on_news = on_news}).run_apart(request, task.stop_flag());
}

std::string staged(outputs::Files& files, const std::string& path, outputs::Kind kind, const std::string& text) {
  AtomicFile& file = files.add(path, kind);
  file.write(text);
  // Spelled from the same folder, since the paths in it are relative to that.
  return folder_of(path) + base_name(file.stage());
}

Json command_json(const Invocation& invocation, std::vector<std::string> arguments) {
  if (invocation.overwrite) arguments.emplace_back("--overwrite");
  return {{"command", solver::shell_command("homcert", invocation.limits.added_to(std::move(arguments)))},
          {"folder", printable(resolved_path("."))}};
}

Task::Work certify_work(const Invocation& invocation, Trial trial, size_t markers, const std::string& fingerprint,
                        const std::string& stem, OutputFolder& output, Earlier earlier) {
  const std::string name = claim_stem(output, stem, {".recipe.json", ".hcert", ".html"}, earlier);
  const std::string recipe = output.path_of(name + ".recipe.json"), certificate = output.path_of(name + ".hcert"),
                    report = output.path_of(name + ".html");
  std::string& region = trial.recipe.region_path;
  if (trial.drawn) region = output.path_of(output.keep(stem, *trial.drawn));

  std::shared_ptr<outputs::Files> files = output.new_files();
  lab::CountRequest request{request_for(invocation)};
  request.inputs = trial.files;
  request.colocalize = markers > 1;
  request.recipe.file = staged(*files, recipe, outputs::Kind::recipe, recipe_file_text(trial.recipe, recipe));
  // The recipe names it too, but JSON cannot spell every path.
  if (!region.empty()) request.recipe.keys.emplace_back("region", region);
  request.certificate = certificate;
  request.report = report;

  std::vector<std::string> arguments{request.colocalize ? "synapses" : "solve"};
  arguments.insert(arguments.end(), trial.files.begin(), trial.files.end());
  arguments.insert(arguments.end(), {"--recipe", recipe});
  if (!region.empty()) arguments.insert(arguments.end(), {"--region", region});
  arguments.insert(arguments.end(), {"-o", certificate, "--report", report});
  Json named = command_json(invocation, std::move(arguments));
  named["link"] = name + ".html";
  named["files"] = {printable(recipe), printable(certificate), printable(report)};
  if (trial.drawn) named["region"] = printable(region);
  return [request, named, name, fingerprint, files, &output](Task& task) {
    Outcome outcome{{{"fingerprint", fingerprint}}, named};
    const Json& result = outcome.named["result"] = run_apart(request_json(request), task);
    files->commit();
    output.publish(name + ".html");
    for (const char* key : {"verdict", "count", "checker"}) outcome.nameless[key] = result.at(key);
    return outcome;
  };
}

}  // namespace homcert::view
