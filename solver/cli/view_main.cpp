// homcert-view, which `homcert view` becomes. It is a program of its own so that no other loads the HTTP library.
#include <algorithm>
#include <cstdio>
#include <random>

#include "common/io/paths.hpp"
#include "common/io/places.hpp"
#include "common/platform/files.hpp"
#include "common/platform/machine.hpp"
#include "common/platform/process.hpp"
#include "solver/cli/program.hpp"
#include "solver/cli/view_command.hpp"
#include "solver/lab/view/serve.hpp"

namespace homcert::cli {
namespace {

using Words = std::vector<std::string>;

class ServingView : public ViewCommand {
  int run() override { return view::serve(invocation(std::random_device()())); }
};

// A double click gives no words. The zip for Windows has the sample beside the programs.
Words sample_words() {
  const std::string sample = folder_of(program_path()) + "sample/neuron";
  if (kind_of(sample + ".tif") != FileKind::regular) return {};
  std::fputs("This is the sample. To count your own images, drop them or their folder on homcert-view.\n", stderr);
  return {sample + ".tif", "--recipe", sample + ".json", "-o", folder_of(sample) + view::Invocation().output};
}

Words completed(Words words) {
  if (words.empty()) return sample_words();
  // Whoever drops files on the program has not chosen its working folder, and would not find the results there.
  const bool are_dropped = has_own_window() && std::ranges::all_of(typed_paths(words), is_absolute);
  if (are_dropped) {
    const std::string beside = folder_of(real_place(with_slashes(words[0])));
    words.insert(words.end(), {"-o", beside + view::Invocation().output});
  }
  return words;
}

int run_view(Words words) {
  if (words != Words{"--version"}) {
    words = completed(std::move(words));
    words.insert(words.begin(), "view");
  }
  Commands commands;
  commands.push_back(std::make_unique<ServingView>());
  const int exit_code = run_program(words, commands);
  if (exit_code != 0 && has_own_window()) {
    std::fputs("Press Enter to close this window.", stderr);
    std::getchar();
  }
  return exit_code;
}

}  // namespace
}  // namespace homcert::cli

int main(int argc, char** argv) { return homcert::cli::run_view(homcert::start_program(argc, argv)); }
