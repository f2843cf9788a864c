// `homcert worker`, which answers one request of the view or of Python. People have no use for it.
#include "solver/lab/worker.hpp"

#include "common/format/file.hpp"
#include "solver/cli/commands.hpp"
#include "solver/lab/host/system_host.hpp"

namespace homcert::cli {
namespace {

void send_event(const Json& event) {
  std::puts(json_text(event).c_str());
  std::fflush(stdout);
}

class Worker : public Command {
 public:
  std::string name() const override { return "worker"; }
  std::string summary() const override { return ""; }
  std::vector<Option> options() override { return {}; }

  int run() override {
    lab::SystemHost host({[](const Message& stage, double share) { send_event(lab::stage_event(stage, share)); },
                          [](const Message& news) { send_event(lab::news_event(news)); }});
    const Json answer = lab::answer(read_file("-"), host);
    send_event(answer);
    return answer.contains("result") ? 0 : 2;
  }
};

}  // namespace

std::unique_ptr<Command> worker_command() { return std::make_unique<Worker>(); }

}  // namespace homcert::cli
