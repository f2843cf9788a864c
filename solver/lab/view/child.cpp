#include "solver/lab/view/child.hpp"

#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <utility>

#include "common/format/errors.hpp"
#include "common/platform/browser.hpp"
#include "common/platform/descriptors.hpp"
#include "solver/lab/spawn.hpp"

namespace homcert::view {
namespace {

class Pipe {
 public:
  Pipe() {
    if (!open_pipe(ends_)) throw InputError(std::string("cannot make a pipe: ") + std::strerror(errno));
  }
  Pipe(const Pipe&) = delete;
  Pipe& operator=(const Pipe&) = delete;
  ~Pipe() {
    close_writer();
    close(reader());
  }

  int reader() const { return ends_[0]; }
  int writer() const { return ends_[1]; }
  void close_writer() {
    if (writer() >= 0) close(std::exchange(ends_[1], -1));
  }

 private:
  std::array<int, 2> ends_{};
};

// Ctrl-C is to reach the view alone.
pid_t start_child(std::vector<std::string> words, int output, int errors) {
  return solver::spawn(std::move(words), {.output = output, .errors = errors}, solver::ProcessGroup::its_own);
}

// At the end of the stream, takes it out of the poll.
void read_ready(pollfd& stream, std::string& text) {
  if (stream.revents == 0) return;
  std::array<char, 1 << 14> block{};
  const ssize_t size = read(stream.fd, block.data(), block.size());
  if (size > 0) text.append(block.data(), size);
  if (size == 0 || (size < 0 && errno != EINTR)) stream.fd = -1;
}

}  // namespace

Finished run_child(std::vector<std::string> words, const std::atomic<bool>& stop,
                   const std::function<void(const std::string&)>& on_error_line) {
  constexpr int milliseconds_between_looks = 50;
  Pipe output, errors;
  const std::string program = words.at(0);
  const pid_t child = start_child(std::move(words), output.writer(), errors.writer());
  if (child < 0) throw InputError(program + ": cannot run: " + std::strerror(errno));
  output.close_writer();
  errors.close_writer();

  Finished finished;
  std::string unread;
  std::array<pollfd, 2> streams{{{output.reader(), POLLIN, 0}, {errors.reader(), POLLIN, 0}}};
  while (streams[0].fd >= 0 || streams[1].fd >= 0) {
    if (stop) kill(-child, SIGTERM);
    if (poll(streams.data(), static_cast<nfds_t>(streams.size()), milliseconds_between_looks) <= 0) continue;
    read_ready(streams[0], finished.output);
    read_ready(streams[1], unread);
    for (size_t end = 0; (end = unread.find('\n')) != std::string::npos; unread.erase(0, end + 1)) {
      on_error_line(unread.substr(0, end));
    }
  }
  finished.exit_code = solver::exit_code_of(child);
  return finished;
}

bool open_browser(const std::string& address) {
  const auto starts = [&](const std::string& program) {
    return start_child({program, address}, solver::no_stream, solver::no_stream) > 0;
  };
  return std::ranges::any_of(browser_openers(), starts);
}

}  // namespace homcert::view
