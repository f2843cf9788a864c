#include "solver/lab/view/serve.hpp"

#include <cstdio>

#include "common/format/printable.hpp"
#include "common/platform/process.hpp"
#include "common/platform/signals.hpp"
#include "solver/lab/host/host.hpp"
#include "solver/lab/host/programs.hpp"
#include "solver/lab/view/routes.hpp"

namespace homcert::view {
namespace {

void say(const std::string& line) {
  std::puts(printable(line).c_str());
  std::fflush(stdout);
}

void serve_until_signal(const Invocation& invocation, Session& session) {
  std::optional<Gate> gate;  // outlives the server
  HttpServer server(invocation.port);
  gate.emplace(server.port());
  const AwaitedSignals
      signals;  // which ends before the server, so that a second Ctrl-C does not wait for a slow preview
  server.start({[&](const HttpRequest& request) { return gate->refusal(request); },
                [&](const HttpRequest& request) { return route(request, *gate, session); }});
  say(gate->address());
  const bool opened = !invocation.no_browser && lab::open_browser(gate->address());
  say(std::string(opened ? "If no browser opens, open that address in one." : "Open that address in a browser.") +
      " Results go to " + invocation.output + ". Ctrl-C ends the view.");
  if (!session.can_save()) std::fprintf(stderr, "homcert: warning: %s\n", cannot_save);
  signals.wait();
  session.stop_task();
}

}  // namespace

int serve(const Invocation& invocation) {
  for (const char* program : {"homcert", lab::checker_program}) lab::find_program(program);
  Session session(invocation);
  outlive_readers();
  serve_until_signal(invocation, session);
  if (const std::string recipe = session.last_settings(); !recipe.empty()) say("The last settings were " + recipe);
  for (const std::string& line : session.save_the_rest()) say(line);
  std::clearerr(stdout);  // a script may have read the address and gone
  return 0;
}

}  // namespace homcert::view
