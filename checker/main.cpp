// homcert-check. The exit code is the highest of its verdicts: 0 verified, 1 rejected, 2 unchecked.
#include <unistd.h>

#include <CLI/CLI.hpp>
#include <mutex>
#include <thread>

#include "checker/verify.hpp"
#include "common/format/file.hpp"
#include "common/platform/heap.hpp"
#include "common/platform/process.hpp"

namespace homcert::checker {
namespace {

// Prints one verdict for each certificate, in order. Any thread may end the run early.
class Printer {
 public:
  bool json = false;
  std::vector<std::string> names{""};
  std::atomic<size_t> step = 0;

  void show_progress(int seconds) {
    const std::lock_guard lock(mutex_);
    std::fprintf(stderr, "\r\033[Kchecking certificate %zu, step %zu (%d s)", printed_ + 1,
                 step.load(), seconds);
    wipe_ = "\r\033[K";
  }

  void print(const Verdict& verdict) {
    const std::lock_guard lock(mutex_);
    const std::string text = (json ? verdict_json : verdict_text)(names.at(printed_), verdict);
    ++printed_;
    std::fputs(std::exchange(wipe_, ""), stderr);
    worst_ = std::max(worst_, static_cast<int>(verdict.index()));
    if (std::fputs(text.c_str(), stdout) < 0 || std::fflush(stdout) != 0) worst_ = 2;
  }

  // Gives up on every certificate that has no verdict yet. Without a cause, it is for lack of
  // memory.
  [[noreturn]] void abandon(std::initializer_list<const char*> parts = {}) noexcept {
    mutex_.lock();
    if (!std::exchange(reserve_, {})) std::_Exit(2);  // giving up has itself failed
    while (printed_ < names.size())
      print(std::empty(parts) ? out_of_memory() : Unchecked(Parts(parts.begin(), parts.end())));
    std::_Exit(2);
  }

  // The one way to exit 0 on a certificate: each was printed, and each as verified.
  int exit_code() {
    mutex_.lock();  // for good, so that the timer can no longer speak
    return printed_ == names.size() && printed_ > 0 ? worst_ : 2;
  }

 private:
  std::recursive_mutex mutex_;
  size_t printed_ = 0;
  int worst_ = 0;
  const char* wipe_ = "";
  std::optional<std::vector<char>> reserve_{1 << 16};  // room to report a lack of memory
};

// Never destroyed, since GMP and the timer can reach it until the process ends.
Printer& printer() {
  static auto* const instance = new Printer;
  return *instance;
}

// GMP cannot recover from a failed allocation, and by itself would abort.
void* reallocate(void* block, size_t /*old_size*/, size_t size) {
  block = std::realloc(block, size);
  if (block == nullptr) printer().abandon();
  return block;
}

void watch_the_time(double limit) {
  int seconds = 0;
  while (isatty(STDERR_FILENO) != 0 && seconds + 1 < limit) {
    std::this_thread::sleep_for(std::chrono::seconds(1));
    printer().show_progress(++seconds);
  }
  std::this_thread::sleep_for(std::chrono::duration<double>(limit - seconds));
  printer().abandon({"the time given by ", "--timeout", " ran out"});
}

struct Arguments {
  std::vector<std::string> certificates, recipes, expectations;
  std::vector<size_t> sizes;
  Options options{.threads = default_threads()};
  std::optional<double> mebibytes, seconds;

  void declare(CLI::App& app) {
    const auto option = [&](const char* name, const char* value, auto& target, const char* help) {
      return app.add_option(name, target, help)->type_name(value)->allow_extra_args(false);
    };
    const auto within = [](double low, double high) {
      return CLI::Range(low, high).description("");
    };
    const std::map<std::string, double> units = {{"K", 1 / 1024.0}, {"M", 1}, {"G", 1024}};
    app.add_option("CERT", certificates, "Certificates; - is standard input")->required();
    option("--source", "FILE", options.sources, "Replay the recipe on this file; repeat for each");
    option("--region", "FILE", options.region,
           "Likewise, and require that this file is the region");
    option("--recipe", "FILE", recipes,
           "Require that this recipe was used; or give one for each CERT");
    option("--size", "BYTES", sizes,
           "With one for each CERT, they are the parts of standard input");
    option("--ring", "RING", options.ring, "Require this ring: Z, Z2, Z3 ...");
    option("--expect", "RULE", expectations, "Require a value or range: b1=0, count=100..500");
    app.add_flag("--require-explicit", options.require_explicit, "Reject compact steps");
    app.add_flag("--json")->description("Print one JSON object for each certificate");
    app.add_flag("--objects", options.objects,
                 "Add the table of objects, or a barcode's peaks, to the JSON");
    app.add_flag("--bars", options.bars, "Require a barcode, and list its bars");
    option("--at", "T", options.at,
           "Require a barcode, and give its Betti numbers at this threshold");
    option("--threads", "N", options.threads, "By default all cores")->check(within(1, 4096));
    option("--max-memory", "SIZE", mebibytes,
           "Give up past this: MiB, or 500M, 2G. It uses one thread")
        ->transform(CLI::AsNumberWithUnit(units).description(""))
        ->check(within(0, 1e9));
    option("--timeout", "SECONDS", seconds, "Give up after this long")->check(within(0, 1e9));
    option("--max-work", "N", options.max_work, "Units of work for each")->check(within(0, 1e19));
  }
};

int run(const std::vector<std::string>& words) {
  CLI::App app("Verifies homcert certificates.", "homcert-check");
  app.footer("Exit codes: 0 verified, 1 rejected, 2 could not check. Of many, the highest.");
  app.set_version_flag("--version", "homcert-check " HOMCERT_VERSION " (certificate format " +
                                        std::to_string(format_version) + ')');
  app.allow_windows_style_options(false);  // or a path that starts with / would be a flag
  Arguments arguments;
  arguments.declare(app);
  try {
    app.parse(std::vector(words.rbegin(), words.rend()));
  } catch (const CLI::Success& request) {
    // A gate must not pass on a stray --help, or on a certificate named -h.hcert.
    const std::string word = words.size() == 1 ? words[0] : "";
    if (word == "--help" || word == "-h" || word == "--version") return app.exit(request);
    throw InputError("--help and --version must stand alone");
  } catch (const CLI::ParseError& error) {
    throw InputError(std::string(error.what()) + "; see homcert-check --help");
  }

  Options& options = arguments.options;
  for (const auto& text : arguments.expectations) {
    options.expectations.push_back(Expectation::parse(text));
  }
  const std::vector<std::string>& names = printer().names = arguments.certificates;
  const auto& recipes = arguments.recipes;
  const auto& sizes = arguments.sizes;
  if ((recipes.size() > 1 && recipes.size() != names.size()) ||
      (!sizes.empty() &&
       (sizes.size() != names.size() || names != std::vector<std::string>(names.size(), "-")))) {
    throw InputError("give one --recipe or one for each certificate, and --size only for each -");
  }
  options.is_one_of_many = names.size() > 1;
  options.on_step = [](size_t step) { printer().step = step; };
  if (arguments.mebibytes) {
    // With more threads the peak would depend on their timing, and their stacks would count.
    options.threads = 1;
    cap_memory(*arguments.mebibytes);
  }
  if (arguments.seconds || isatty(STDERR_FILENO) != 0) {
    std::thread(watch_the_time, arguments.seconds.value_or(1e9)).detach();
  }
  const std::string parts = sizes.empty() ? "" : read_file("-");
  if (std::accumulate(sizes.begin(), sizes.end(), size_t{0}) != parts.size()) {
    throw InputError("the sum of each --size must be that of standard input");
  }
  for (size_t i = 0, start = 0; i < names.size(); ++i) {
    if (!recipes.empty()) options.recipe = recipes[i % recipes.size()];
    printer().print(judge([&] {
      return verify(sizes.empty() ? read_file(names[i])
                                  : parts.substr(std::exchange(start, start + sizes[i]), sizes[i]),
                    options);
    }));
  }
  return printer().exit_code();
}

}  // namespace
}  // namespace homcert::checker

int main(int argc, char** argv) {
  using namespace homcert::checker;
  homcert::outlive_readers();
  mp_set_memory_functions([](size_t size) { return reallocate(nullptr, 0, size); }, reallocate,
                          nullptr);
  // nlohmann/json allocates in its destructor, so a lack of memory cannot always be unwound.
  std::set_terminate([] { printer().abandon(); });
  try {
    const auto words = homcert::typed_paths(homcert::start_program(argc, argv));
    // Looked for first, so that wrong usage is reported in JSON too.
    printer().json = std::ranges::count(words, "--json") > 0;
    return run(words);
  } catch (const std::bad_alloc&) {
    printer().abandon();
  } catch (const std::exception& error) {
    printer().abandon({error.what()});
  }
}
