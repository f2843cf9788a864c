// A subcommand of `homcert`. Options are plain data, so that only program.cpp compiles CLI11.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdio>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "common/format/printable.hpp"

namespace homcert::cli {

// The headings of the help, in their order.
enum class Topic { general, markers, filters, puncta, place, objects, recipes, results, barcodes, proof, limits };

struct Option {
  std::string names;  // "-o,--output", or a bare word for a positional argument
  std::string value;  // as shown in the help, such as "FILE", which makes it a path; empty for a flag
  std::string help;
  std::variant<bool*, std::string*, std::optional<std::string>*, std::optional<uint64_t>*, std::vector<std::string>*>
      target;
  bool required = false;
  std::vector<std::string> choices = {};
  Topic topic = Topic::general;

  bool takes_paths() const {
    constexpr std::array kinds{"FILE", "PATH", "FOLDER", "CERT", "OUT", "RECIPE"};
    return std::ranges::any_of(kinds, [&](const char* kind) { return value.starts_with(kind); });
  }
};

inline std::vector<Option> under(Topic topic, std::vector<Option> options) {
  for (Option& option : options) option.topic = topic;
  return options;
}

inline Option overwrite_option(bool& overwrite) {
  return {"--overwrite", "", "Replace a file even if it is not that kind of output; never an input", &overwrite};
}

inline void add_options(std::vector<Option>& all, const std::vector<Option>& more) {
  all.insert(all.end(), more.begin(), more.end());
}

class Command {
 public:
  virtual ~Command() = default;
  virtual std::string name() const = 0;
  virtual std::string summary() const = 0;  // without one, the help leaves it out
  virtual std::vector<Option> options() = 0;
  // The flags that --help shows, besides the required ones; with none it shows all, as --help-all does.
  virtual std::vector<std::string> usual_flags() const { return {}; }
  virtual std::string examples() const { return ""; }
  // Returns the exit code. A Rejection becomes exit 1 and any other exception exit 2, each with
  // one line on standard error.
  virtual int run() = 0;
};

// The line may hold text from files.
inline void print_line(const std::string& line) { std::puts(printable(line).c_str()); }

}  // namespace homcert::cli
