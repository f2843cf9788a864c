#include "solver/cli/program.hpp"

#include <gmp.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <array>
#include <cstdio>

#include "common/format/limits.hpp"
#include "common/format/printable.hpp"
#include "common/platform/machine.hpp"
#include "common/platform/path_spelling.hpp"
#include "common/platform/process.hpp"
#include "common/wording/message.hpp"

namespace homcert::cli {
namespace {

constexpr std::array headings{"Options",
                              "Which pictures are the markers",
                              "Filters, before the threshold",
                              "Each marker's puncta",
                              "Where to count",
                              "What is counted",
                              "Reusing the settings",
                              "What is written",
                              "Every threshold at once",
                              "The mathematics",
                              "Limits of the check"};

void declare(CLI::App& app, const Option& option, bool is_shown) {
  CLI::Option* declared = std::visit(
      [&](auto* target) {
        if constexpr (std::is_same_v<decltype(target), bool*>) {
          return app.add_flag(option.names, *target, option.help);
        } else {
          return app.add_option(option.names, *target, option.help)->type_name(option.value);
        }
      },
      option.target);
  declared->required(option.required);
  declared->group(is_shown || option.required ? headings.at(static_cast<size_t>(option.topic)) : "");
  if (option.names.starts_with('-')) declared->allow_extra_args(false);
  if (!option.choices.empty()) declared->check(CLI::IsMember(option.choices));
  if (std::holds_alternative<std::optional<uint64_t>*>(option.target)) {
    declared->check([](const std::string& text) {
      const bool whole = text.find_first_not_of("0123456789") == std::string::npos;
      return whole ? "" : "must be a whole number";
    });
  }
}

void declare_options(CLI::App& subcommand, Command& command, bool shows_all) {
  const std::vector<std::string> usual = command.usual_flags();
  std::vector<Option> options = command.options();
  std::ranges::stable_sort(options, {}, &Option::topic);
  subcommand.set_help_all_flag("--help-all", "Show every flag")->group(usual.empty() ? "" : headings[0]);
  for (const Option& option : options) {
    declare(subcommand, option, shows_all || usual.empty() || std::ranges::count(usual, option.names) > 0);
  }
  if (!command.examples().empty()) subcommand.footer("Examples:\n" + command.examples());
}

std::string typed_path(const Option& option, const std::string& word) {
  if (option.names.starts_with('-')) return with_slashes(word);
  const std::vector<std::string> paths = typed_paths({word});
  if (paths.size() > 1) throw InputError(word + ": it matches several files, and " + option.names + " is one");
  return paths[0];
}

void spell_paths(const Option& option) {
  if (auto* const* many = std::get_if<std::vector<std::string>*>(&option.target)) **many = typed_paths(**many);
  if (auto* const* one = std::get_if<std::string*>(&option.target)) **one = typed_path(option, **one);
  if (auto* const* maybe = std::get_if<std::optional<std::string>*>(&option.target)) {
    if (std::optional<std::string>& word = **maybe) word = typed_path(option, *word);
  }
}

int parse_and_run(const std::vector<std::string>& arguments, const Commands& commands) {
  CLI::App app("Computes homology, and writes a certificate for homcert-check.", "homcert");
  app.allow_windows_style_options(false);  // or a path that starts with / would be a flag
  app.set_version_flag("--version",
                       "homcert " HOMCERT_VERSION " (certificate format " + std::to_string(format_version) + ')');
  app.require_subcommand(0, 1);
  for (const auto& command : commands) {
    CLI::App& subcommand = *app.add_subcommand(command->name(), command->summary());
    if (command->summary().empty()) subcommand.group("");
    if (std::ranges::count(arguments, command->name()) == 0) continue;  // to declare all takes milliseconds
    declare_options(subcommand, *command, std::ranges::count(arguments, "--help-all") > 0);
  }
  try {
    app.parse(std::vector<std::string>(arguments.rbegin(), arguments.rend()));
  } catch (const CLI::Success& request) {
    return app.exit(request);
  } catch (const CLI::ParseError& error) {
    throw InputError(std::string(error.what()) + "; see homcert --help");
  }
  for (const auto& command : commands) {
    if (!app.got_subcommand(command->name())) continue;
    for (const Option& option : command->options()) {
      if (option.takes_paths()) spell_paths(option);
    }
    return command->run();
  }
  std::fputs(app.help().c_str(), stderr);
  return 2;
}

int fail(int exit_code, const char* message) {
  std::fprintf(stderr, "homcert: %s\n", printable(message).c_str());
  return exit_code;
}

// GMP cannot recover from a failed allocation, and by itself would abort.
void* or_exit(void* block) {
  if (block != nullptr) return block;
  std::fputs("homcert: out of memory\n", stderr);
  std::_Exit(2);
}

}  // namespace

int run_program(const std::vector<std::string>& arguments, const Commands& commands) {
  outlive_quotas();
  mp_set_memory_functions([](size_t size) { return or_exit(std::malloc(size)); },
                          [](void* block, size_t, size_t size) { return or_exit(std::realloc(block, size)); }, nullptr);
  // nlohmann/json allocates in its destructor, so a lack of memory cannot always be unwound.
  std::set_terminate([] { or_exit(nullptr); });
  try {
    const int exit_code = parse_and_run(arguments, commands);
    return std::fflush(stdout) == 0 ? exit_code : fail(2, "cannot write to standard output");
  } catch (const Rejection& rejection) {
    return fail(1, rejection.what());
  } catch (const std::bad_alloc&) {
    return fail(2, say(lack_of_memory()).c_str());
  } catch (const std::exception& error) {
    return fail(2, error.what());
  }
}

}  // namespace homcert::cli
