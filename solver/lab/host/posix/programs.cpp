#include "solver/lab/host/programs.hpp"

#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstring>
#include <thread>

#include "common/format/errors.hpp"
#include "common/platform/posix/browser.hpp"
#include "common/platform/posix/descriptors.hpp"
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

}  // namespace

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

int become_program(const std::string& path, const std::vector<std::string>& arguments) {
  std::vector<std::string> words{path};
  words.insert(words.end(), arguments.begin(), arguments.end());
  std::vector<char*> argv(words.size() + 1);
  std::ranges::transform(words, argv.begin(), [](std::string& word) { return word.data(); });
  execv(argv[0], argv.data());
  throw InputError(path + ": cannot run: " + std::strerror(errno));
}

bool open_browser(const std::string& address) {
  const auto starts = [&](const std::string& program) {
    return spawn({program, address}, {.errors = no_stream}, ProcessGroup::its_own) > 0;
  };
  return std::ranges::any_of(browser_openers(), starts);
}

}  // namespace homcert::lab
