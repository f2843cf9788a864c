// homcert-check. The exit code is the highest of its verdicts: 0 verified, 1 rejected, 2 unchecked.
#include <gmp.h>
#include <sys/resource.h>

#include <algorithm>
#include <chrono>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <mutex>
#include <thread>

#include "checker/cli/arguments.hpp"
#include "checker/verdict.hpp"
#include "common/format/file.hpp"
#include "common/format/progress.hpp"

namespace homcert::checker {
namespace {

constexpr int unchecked_code = 2;

// Prints one verdict for each certificate, in order. Another thread may end the run early.
class Printer {
 public:
  void configure(bool json) { json_ = json; }
  void expect(std::vector<std::string> names) { names_ = std::move(names); }

  void print(const Verdict& verdict) {
    const std::lock_guard lock(mutex_);
    const std::string& name = names_.at(printed_);
    const std::string text = json_ ? verdict_json(name, verdict) : verdict_text(name, verdict);
    ++printed_;
    worst_ = std::max(worst_, static_cast<int>(verdict.index()));
    if (std::fputs(text.c_str(), stdout) < 0 || std::fflush(stdout) != 0) worst_ = unchecked_code;
  }

  // Gives up on every certificate that has no verdict yet.
  [[noreturn]] void abandon(const char* message) {
    mutex_.lock();
    try {
      reserve_ = std::vector<char>();
      while (printed_ < names_.size()) print(Unchecked{message});
    } catch (const std::exception&) {
      std::fputs(message, stderr);
    }
    std::_Exit(unchecked_code);
  }

  // The one way to a verdict of 0: every certificate was printed, and each as verified.
  int exit_code() {
    mutex_.lock();  // for good, so that the timer can no longer speak
    return printed_ == names_.size() && printed_ > 0 ? worst_ : unchecked_code;
  }

 private:
  std::recursive_mutex mutex_;
  bool json_ = false;
  std::vector<std::string> names_{""};
  size_t printed_ = 0;
  int worst_ = 0;
  std::vector<char> reserve_ = std::vector<char>(1 << 16);  // room to report a lack of memory
};

// Never destroyed, since GMP and the timer can reach it until the process ends.
Printer& printer() {
  static auto* const instance = new Printer;
  return *instance;
}

// GMP cannot recover from a failed allocation, and by itself would abort.
void* allocated(void* block) {
  if (block == nullptr) printer().abandon("out of memory");
  return block;
}

void impose_caps(const Arguments& arguments) {
  mp_set_memory_functions(
      [](size_t size) { return allocated(std::malloc(size)); },
      [](void* block, size_t, size_t size) { return allocated(std::realloc(block, size)); },
      nullptr);
  if (arguments.max_seconds) {
    std::thread([seconds = std::chrono::duration<double>(*arguments.max_seconds)] {
      std::this_thread::sleep_for(seconds);
      printer().abandon("the time given by --timeout ran out");
    }).detach();
  }
  if (arguments.max_mebibytes) {
    rlimit cap{};
    getrlimit(RLIMIT_DATA, &cap);
    // Linux reads a cap of 0 as none.
    cap.rlim_cur =
        std::min(cap.rlim_cur, 1 + static_cast<rlim_t>(*arguments.max_mebibytes * (1 << 20)));
    if (setrlimit(RLIMIT_DATA, &cap) != 0) throw InputError("--max-memory cannot be imposed");
  }
}

Verified verify_file(const std::string& path, Options options) {
  Progress progress("reading");
  options.on_step = [&](size_t step) { progress.set("checking step " + std::to_string(step)); };
  return verify(read_file(path), options);
}

}  // namespace
}  // namespace homcert::checker

int main(int argc, char** argv) {
  using namespace homcert::checker;
  std::signal(SIGPIPE, SIG_IGN);
  try {
    // Looked for first, so that wrong usage is reported in JSON too.
    printer().configure(std::count(argv, argv + argc, std::string_view("--json")) > 0);
    const Arguments arguments = parse_arguments(argc, argv);
    if (!arguments.help.empty()) return std::fputs(arguments.help.c_str(), stdout) < 0 ? 2 : 0;

    printer().expect(arguments.certificates);
    impose_caps(arguments);
    for (const std::string& path : arguments.certificates) {
      printer().print(judge([&] { return verify_file(path, arguments.options); }));
    }
    return printer().exit_code();
  } catch (const std::bad_alloc&) {
    printer().abandon("out of memory");
  } catch (const std::exception& error) {
    printer().abandon(error.what());
  }
}
