// Each row in a process of its own, from which all its memory goes back to the system.
#include <poll.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstring>

#include "common/format/errors.hpp"
#include "common/format/printable.hpp"
#include "common/platform/posix/descriptors.hpp"
#include "common/platform/posix/worker_process.hpp"
#include "solver/lab/host/native/rows_apart.hpp"

namespace homcert::lab {
namespace {

constexpr char end_of_reply = '\0';  // no printable line has one

struct Child {
  size_t row;
  pid_t process;
  int pipe;
  std::string received;
};

bool write_all(int descriptor, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = write(descriptor, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) return false;
    if (written > 0) bytes.remove_prefix(written);
  }
  return true;
}

// No exception may leave it, or the child would go on as a second batch.
[[noreturn]] void serve_row(const RowWork& rows, WorkerLimits limits, size_t row, pid_t parent, int pipe) {
  try {
    end_with(parent);
    be_killed_first();
    if (limits.mebibytes && !cap_worker(*limits.mebibytes)) _exit(2);
    rows.work(row, [&](const Lines& lines) {
      std::string text;
      for (const std::string& line : lines) text += printable(line) + '\n';
      if (!write_all(pipe, text + end_of_reply)) _exit(2);
    });
    _exit(0);
  } catch (...) {
    _exit(2);
  }
}

// Nothing, with errno set, if the system has no process or pipe to spare.
std::optional<Child> start(const RowWork& rows, WorkerLimits limits, size_t row) {
  std::array<int, 2> ends{};
  if (!open_pipe(ends)) return std::nullopt;
  const pid_t parent = getpid();
  const pid_t process = fork();
  if (process == 0) serve_row(rows, limits, row, parent, ends[1]);
  const int cause = errno;
  close(ends[1]);
  if (process > 0) return Child{row, process, ends[0]};
  close(ends[0]);
  errno = cause;
  return std::nullopt;
}

// Empty unless it has failed.
std::string failure_of(const Child& child) {
  close(child.pipe);
  int status = 0;
  while (waitpid(child.process, &status, 0) < 0 && errno == EINTR) continue;
  if (WIFSIGNALED(status)) {
    return WTERMSIG(status) == SIGKILL ? "its process was killed, perhaps for lack of memory"
                                       : std::string("its process crashed: ") + strsignal(WTERMSIG(status));
  }
  return status != 0 ? "its process ended without a result, perhaps for lack of memory" : "";
}

void pass_on_replies(Child& child, const RowWork& work) {
  for (size_t end = 0; (end = child.received.find(end_of_reply)) != std::string::npos;
       child.received.erase(0, end + 1)) {
    Answer answer;
    for (std::string_view rest(child.received.data(), end); !rest.empty(); rest.remove_prefix(rest.find('\n') + 1)) {
      answer.lines.emplace_back(rest.substr(0, rest.find('\n')));
    }
    work.done(child.row, answer);
  }
}

// Reads from the children until one has finished, and returns its place.
size_t wait_for_one(std::vector<Child>& children, const RowWork& work) {
  std::vector<pollfd> pipes;
  pipes.reserve(children.size());
  for (const Child& child : children) pipes.push_back({child.pipe, POLLIN, 0});
  std::array<char, 4096> block{};
  while (true) {
    if (poll(pipes.data(), static_cast<nfds_t>(pipes.size()), -1) < 0) {
      if (errno == EINTR) continue;
      throw InputError(std::string("cannot wait for the rows: ") + std::strerror(errno));
    }
    for (size_t i = 0; i < children.size(); ++i) {
      if (pipes[i].revents == 0) continue;
      const ssize_t size = read(pipes[i].fd, block.data(), block.size());
      if (size == 0 || (size < 0 && errno != EINTR)) return i;
      if (size > 0) children[i].received.append(block.data(), size);
      if (size > 0 && std::memchr(block.data(), end_of_reply, size) != nullptr) pass_on_replies(children[i], work);
    }
  }
}

}  // namespace

void run_rows_apart(const RowWork& work, WorkerLimits limits) {
  const std::vector<size_t>& rows = work.rows;
  std::signal(SIGCHLD, SIG_DFL);  // if it came ignored, no child's exit code could be read
  std::fflush(nullptr);
  std::vector<Child> children;
  size_t next = 0;
  while (next < rows.size() || !children.empty()) {
    if (next < rows.size() && children.size() < limits.at_once) {
      if (std::optional<Child> child = start(work, limits, rows[next])) {
        children.push_back(std::move(*child));
        ++next;
        continue;
      }
      if (children.empty()) {
        throw InputError(std::string("cannot start a process: ") + std::strerror(errno));
      }
    }
    const size_t place = wait_for_one(children, work);
    if (const std::string failure = failure_of(children[place]); !failure.empty())
      work.done(children[place].row, {{}, failure});
    children.erase(children.begin() + static_cast<ptrdiff_t>(place));
  }
}

}  // namespace homcert::lab
