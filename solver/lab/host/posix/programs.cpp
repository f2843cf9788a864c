#include "solver/lab/host/programs.hpp"

#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <sstream>
#include <thread>

#include "common/format/errors.hpp"
#include "common/platform/browser.hpp"
#include "common/platform/descriptors.hpp"
#include "common/platform/this_program.hpp"
#include "common/wording/message.hpp"
#include "solver/lab/host/posix/spawn.hpp"

namespace homcert::lab {
namespace {

// A socket, unlike a pipe, can report a reader that has gone without raising SIGPIPE.
void feed(int socket, std::string_view input) {
  while (!input.empty()) {
    const ssize_t sent = send_quietly(socket, input.data(), input.size());
    if (sent < 0 && errno != EINTR) break;
    if (sent > 0) input.remove_prefix(sent);
  }
  shutdown(socket, SHUT_WR);
}

void listen_to(pid_t child, int socket, const std::function<void(std::string_view)>& on_output,
               const std::atomic<bool>* stop) {
  constexpr int milliseconds_between_looks = 50;
  std::array<char, 1 << 16> block{};
  for (pollfd stream{socket, POLLIN, 0};;) {
    if (stop != nullptr && *stop) kill(-child, SIGTERM);
    if (poll(&stream, 1, stop != nullptr ? milliseconds_between_looks : -1) <= 0) continue;
    const ssize_t size = read(socket, block.data(), block.size());
    if (size == 0 || (size < 0 && errno != EINTR)) return;
    if (size > 0) on_output({block.data(), static_cast<size_t>(size)});
  }
}

// These return an empty string if there is none.
std::string program_in(const std::string& folder, const std::string& program) {
  const std::string path = folder + '/' + program;
  return !folder.empty() && access(path.c_str(), X_OK) == 0 ? path : "";
}

std::string program_beside_us(const std::string& program) {
  const std::string path = program_path();
  return program_in(path.substr(0, path.rfind('/')), program);
}

std::string program_on_path(const std::string& program) {
  const char* search_path = std::getenv("PATH");
  std::istringstream folders(search_path == nullptr ? "" : search_path);
  std::string found;
  for (std::string folder; found.empty() && std::getline(folders, folder, ':');) {
    found = program_in(folder, program);
  }
  return found;
}

}  // namespace

std::string find_program(const std::string& program) {
  std::string found = program_beside_us(program);
  if (found.empty()) found = program_on_path(program);
  if (found.empty()) throw InputError(program + ": not found beside homcert or on PATH");
  return found;
}

std::string name_in_commands(const std::string& program) {
  const std::string beside = program_beside_us(program);
  return beside.empty() || beside == program_on_path(program) ? program : beside;
}

int run_program(const std::string& path, const std::vector<std::string>& arguments, std::string_view input,
                const std::function<void(std::string_view)>& on_output, const std::atomic<bool>* stop) {
  std::vector<std::string> words{path};
  words.insert(words.end(), arguments.begin(), arguments.end());
  std::array<int, 2> ends{};
  const bool connected = open_socket_pair(ends);
  const ProcessGroup group = stop != nullptr ? ProcessGroup::its_own : ProcessGroup::ours;
  const pid_t child = connected ? spawn(words, {ends[1], ends[1]}, group) : -1;
  const int cause = errno;
  if (connected) close(ends[1]);
  if (child >= 0) {
    const std::jthread feeder(feed, ends[0], input);
    listen_to(child, ends[0], on_output, stop);
  }
  if (connected) close(ends[0]);
  if (child < 0) throw Fault(coded("cannot_run", {{"program", path}, {"cause", std::strerror(cause)}}));
  return exit_code_of(child);
}

bool open_browser(const std::string& address) {
  const auto starts = [&](const std::string& program) {
    return spawn({program, address}, {.errors = no_stream}, ProcessGroup::its_own) > 0;
  };
  return std::ranges::any_of(browser_openers(), starts);
}

}  // namespace homcert::lab
