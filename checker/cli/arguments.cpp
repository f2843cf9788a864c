#include "checker/cli/arguments.hpp"

#include <CLI/CLI.hpp>

#include "common/format/parallel.hpp"

namespace homcert::checker {

Arguments parse_arguments(int argc, char** argv) {
  Arguments arguments;
  Options& options = arguments.options;
  std::vector<std::string> expectations;
  options.threads = default_threads();
  const std::map<std::string, double> in_mebibytes = {
      {"k", 1 / 1024.0}, {"kb", 1 / 1024.0}, {"kib", 1 / 1024.0}, {"m", 1},     {"mb", 1},
      {"mib", 1},        {"g", 1024},        {"gb", 1024},        {"gib", 1024}};

  CLI::App app("Verifies homcert certificates.", "homcert-check");
  app.footer("Exit codes: 0 verified, 1 rejected, 2 could not check. Of many, the highest.");
  app.set_version_flag("--version", "homcert-check " HOMCERT_VERSION " (certificate format " +
                                        std::to_string(format_version) + ')');
  app.add_option("CERT", arguments.certificates, "Certificates; - is standard input")->required();
  app.add_option("--source", options.sources, "Replay the recipe on this file; repeat for each")
      ->type_name("FILE")
      ->allow_extra_args(false);
  app.add_option("--recipe", options.recipe, "Require that this recipe was used")
      ->type_name("FILE");
  app.add_option("--expect", expectations, "Require a value or range: b1=0, count=100..500")
      ->type_name("RULE")
      ->allow_extra_args(false);
  app.add_flag("--require-explicit", options.require_explicit, "Reject compact steps");
  app.add_flag("--json")->description("Print one JSON object for each certificate");
  app.add_flag("--objects", options.objects, "Add the table of objects to the JSON");
  app.add_option("--threads", options.threads, "Threads to use; by default all cores")
      ->check(CLI::Range(1, 4096).description(""))
      ->type_name("N");
  app.add_option("--max-memory", arguments.max_mebibytes, "Give up past this: MiB, or 500M, 2G")
      ->transform(CLI::AsNumberWithUnit(in_mebibytes).description(""))
      ->type_name("SIZE");
  app.add_option("--timeout", arguments.max_seconds, "Give up after this long")
      ->type_name("SECONDS");
  app.add_option("--max-work", options.max_work, "Units of work to allow for each certificate")
      ->check(CLI::Range(0.0, 1.8e19).description(""))
      ->type_name("N");

  // Beside anything else these two are wrong usage: a gate must not pass on a stray --help.
  const std::string usage = "; see homcert-check --help";
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& request) {
    const std::string word = argc == 2 ? argv[1] : "";
    if (word != "--help" && word != "-h" && word != "--version") {
      throw InputError("--help and --version must stand alone" + usage);
    }
    arguments.help = word == "--version" ? request.what() + std::string("\n") : app.help();
  } catch (const CLI::ParseError& error) {
    throw InputError(error.what() + usage);
  }
  for (const std::optional<double>& cap : {arguments.max_mebibytes, arguments.max_seconds}) {
    if (cap && !(*cap > 0 && *cap < 1e9)) throw InputError("a cap must be above 0" + usage);
  }
  for (const std::string& text : expectations) {
    options.expectations.push_back(Expectation::parse(text));
  }
  return arguments;
}

}  // namespace homcert::checker
