#include "solver/lab/checker_process.hpp"

#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <sstream>
#include <thread>

#include "common/format/errors.hpp"
#include "common/format/printable.hpp"
#include "common/io/paths.hpp"
#include "common/platform/descriptors.hpp"
#include "common/platform/this_program.hpp"
#include "solver/lab/spawn.hpp"

namespace homcert::solver {
namespace {

std::string quoted(const std::string& word) {
  const auto is_plain = [](char letter) {
    return std::isalnum(static_cast<uint8_t>(letter)) != 0 ||
           std::string_view("_-+=.,/:@").find(letter) != std::string_view::npos;
  };
  if (!word.empty() && std::ranges::all_of(word, is_plain)) return word;
  // $'...' can spell what must not reach a terminal as it is.
  const bool escapes = printable(word) != word;
  std::string text;
  for (const char letter : word) {
    if (escapes && (letter == '\\' || letter == '\'')) text += '\\';
    text += !escapes && letter == '\'' ? "'\\''" : std::string(1, letter);
  }
  return (escapes ? "$'" : "'") + printable(text) + '\'';
}

// A socket, unlike a pipe, can report a reader that has gone without raising SIGPIPE.
std::string converse(int socket, std::string_view input) {
  const std::jthread feeder([socket, input]() mutable {
    while (!input.empty()) {
      const ssize_t sent = send_quietly(socket, input.data(), input.size());
      if (sent < 0 && errno != EINTR) break;
      if (sent > 0) input.remove_prefix(sent);
    }
    shutdown(socket, SHUT_WR);
  });
  std::string output;
  std::array<char, 1 << 16> block{};
  while (const ssize_t size = read(socket, block.data(), block.size())) {
    if (size < 0 && errno != EINTR) break;
    if (size > 0) output.append(block.data(), size);
  }
  return output;
}

constexpr const char* checker_program = "homcert-check";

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

std::string find_checker() { return find_program(checker_program); }

std::string checker_name() {
  const std::string beside = program_beside_us(checker_program);
  return beside.empty() || beside == program_on_path(checker_program) ? checker_program : beside;
}

std::vector<std::string> check_arguments(const std::string& certificate, const std::vector<std::string>& sources,
                                         const std::string& region) {
  std::vector<std::string> arguments{certificate == "-" ? certificate : as_operand(certificate)};
  for (const std::string& source : sources) {
    arguments.insert(arguments.end(), {"--source", as_operand(source)});
  }
  if (!region.empty()) arguments.insert(arguments.end(), {"--region", as_operand(region)});
  return arguments;
}

std::string shell_command(const std::string& program, const std::vector<std::string>& arguments) {
  std::string command = quoted(program);
  for (const std::string& argument : arguments) command += ' ' + quoted(argument);
  return command;
}

std::vector<std::string> shell_words(std::string_view command) {
  std::vector<std::string> words(1);
  enum class Quote { none, plain, with_escapes } quote = Quote::none;
  const auto take = [&](std::string_view wanted) {
    const bool found = command.starts_with(wanted);
    if (found) command.remove_prefix(wanted.size());
    return found;
  };
  while (!command.empty()) {
    if (quote == Quote::none && take(" ")) {
      words.emplace_back();
    } else if (quote == Quote::none && take("$'")) {
      quote = Quote::with_escapes;
    } else if (take("'")) {
      quote = quote == Quote::none ? Quote::plain : Quote::none;
    } else if (quote == Quote::with_escapes && command.size() >= 4 && take("\\x")) {
      words.back() += static_cast<char>(std::strtoul(std::string(command.substr(0, 2)).c_str(), nullptr, 16));
      command.remove_prefix(2);
    } else {
      if (quote != Quote::plain && command.size() > 1) take("\\");
      words.back() += command[0];
      command.remove_prefix(1);
    }
  }
  return words;
}

CheckerRun run_checker(const std::vector<std::string>& arguments, std::string_view input) {
  return run_program(find_checker(), arguments, input);
}

CheckerRun run_program(const std::string& path, const std::vector<std::string>& arguments, std::string_view input) {
  std::vector<std::string> words{path};
  words.insert(words.end(), arguments.begin(), arguments.end());
  std::array<int, 2> ends{};
  const bool connected = open_socket_pair(ends);
  const pid_t child = connected ? spawn(words, {ends[1], ends[1]}, ProcessGroup::ours) : -1;
  const int cause = errno;
  if (connected) close(ends[1]);
  CheckerRun checked{2, child < 0 ? "" : converse(ends[0], input)};
  if (connected) close(ends[0]);
  if (child < 0) throw InputError(words[0] + ": cannot run: " + std::strerror(cause));
  checked.exit_code = exit_code_of(child);
  return checked;
}

}  // namespace homcert::solver
