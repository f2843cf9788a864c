// What the page's buttons do. Each function makes sure of what it can, writes what the work needs, and returns the
// work. Certificates and batches are made by running the command that the page shows. But its recipe and manifest wait
// under hidden names until it has succeeded, so that they never stand beside the results of another.
#pragma once

#include "solver/lab/view/output_folder.hpp"
#include "solver/lab/view/task.hpp"
#include "solver/lab/view/trial.hpp"

namespace homcert::view {

// What to do about earlier results of the same name.
enum class Earlier { ask, replace, keep };

// Thrown for Earlier::ask, before anything is written.
struct WouldReplace {
  std::vector<std::string> paths;
};

// The stem under which to write files with these endings.
std::string claim_stem(const OutputFolder& output, const std::string& stem, const std::vector<std::string>& endings,
                       Earlier earlier);

// Returns its standard output. Throws InputError with homcert's own message if it exits above `worst_exit`.
std::string run_homcert(std::vector<std::string> arguments, const Task& task, int worst_exit,
                        const std::function<void(const std::string&)>& on_progress_line = {});

// With the flags that the view was given for the commands that it runs.
std::vector<std::string> with_passed_flags(const Invocation& invocation, std::vector<std::string> arguments);

// Stages the text for `path`, and puts its hidden name in the place of that among the arguments.
void stage_input(outputs::Files& files, const std::string& path, outputs::Kind kind, const std::string& text,
                 std::vector<std::string>& arguments);

// The "command" for these arguments, and the "folder" to run it in.
Json command_json(const std::vector<std::string>& arguments);

// The verdict carries the `fingerprint`, by which the page knows the preview that it is about.
Task::Work certify_work(const Invocation& invocation, Trial trial, size_t markers, const std::string& fingerprint,
                        const std::string& stem, OutputFolder& output, Earlier earlier);

// `drawings` has one for each row.
Task::Work batch_work(const Invocation& invocation, const Collection& collection, const Settings& settings,
                      const std::vector<Drawing>& drawings, OutputFolder& output, Earlier earlier);

// Fits the thresholds to the marks of all these images, and unless `keep_filters` the filters and least size too.
Task::Work fit_work(std::vector<Trial> trials, const Settings& settings, bool keep_filters, unsigned threads);

}  // namespace homcert::view
