// homcert as a module of the HTML page: the usual commands, and three that the page needs besides.
//
//   sort-files   reads {"folder", "pins"}, and prints what to check and how to count; without pins, only whether
//                there are results
//   pack         zips the results
//   view         opens a session, which homcert_answer() then serves
//
// Each answer is a line of JSON on standard output. The two ends are of one file, so this is no promise to others.
#include <nlohmann/json.hpp>

#include "common/format/file.hpp"
#include "solver/cli/commands.hpp"
#include "solver/cli/program.hpp"
#include "solver/cli/view_command.hpp"
#include "solver/lab/view/session.hpp"
#include "solver/web/checks.hpp"
#include "solver/web/counts.hpp"
#include "solver/web/zip_archive.hpp"

namespace homcert::web {
namespace {

void send(const Json& event) {
  std::puts(json_text(event).c_str());
  std::fflush(stdout);
}

Json receive() {
  std::clearerr(stdin);
  return parse_json(read_file("-"));
}

// It outlives main().
std::optional<view::Session>& session() {
  static auto* const only = new std::optional<view::Session>;
  return *only;
}

class SortFiles : public cli::Command {
  std::string name() const override { return "sort-files"; }
  std::string summary() const override { return ""; }
  std::vector<cli::Option> options() override { return {}; }

  int run() override {
    const Json request = receive();
    const Dropped dropped = sort_dropped(request.at("folder").get<std::string>());
    if (!request.contains("pins")) {
      send({{"has_results", dropped.has_results()}});
      return 0;
    }
    Json plan = plan_checks(dropped, request["pins"]);
    plan.update(plan_counts(dropped));
    plan.update({{"originals", dropped.originals}, {"recipes", dropped.recipes}});
    send(plan);
    return 0;
  }
};

class Pack : public cli::Command {
  std::string name() const override { return "pack"; }
  std::string summary() const override { return ""; }
  std::vector<cli::Option> options() override {
    return {{"FOLDER", "", "", &folder_, true}, {"ARCHIVE", "", "", &archive_, true}};
  }

  int run() override {
    pack_zip(folder_, archive_);
    return 0;
  }

  std::string folder_, archive_;
};

class OpenView : public cli::ViewCommand {
  int run() override {
    session().emplace(invocation(receive().at("seed").get<uint64_t>()));
    return 0;
  }
};

// The answer comes first, so that the page can show a task while that runs.
void answer(view::Session& view, const std::string& name, const Json& request) {
  if (name == "save-the-rest") return send({{"answer", view.save_the_rest()}});
  const Json given = view.answer(name, request).value();
  send({{"answer", given}});
  if (!given.contains("state") || given["state"] != "running") return;
  view.finish_task([](const Json& status) { send({{"task", status}}); });
  send({{"task", view.answer("task", {}).value()}});
}

}  // namespace
}  // namespace homcert::web

// Reads {"name", "request"} from standard input.
extern "C" void homcert_answer() try {
  const homcert::Json message = homcert::web::receive();
  homcert::web::answer(homcert::web::session().value(), message.at("name").get<std::string>(), message.at("request"));
} catch (const std::exception& error) {
  homcert::web::send({{"answer", {{"error", homcert::printable(error.what())}}}});
}

int main(int argc, char** argv) {
  using namespace homcert;
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  cli::Commands commands = cli::all_commands(arguments);
  std::erase_if(commands, [](const auto& command) { return command->name() == "view"; });
  commands.push_back(std::make_unique<web::OpenView>());
  commands.push_back(std::make_unique<web::SortFiles>());
  commands.push_back(std::make_unique<web::Pack>());
  return cli::run_program(arguments, commands);
}
