#include "solver/lab/certify.hpp"

#include <future>

#include "common/format/reader.hpp"
#include "common/io/background.hpp"
#include "solver/homology/algebra/morse.hpp"

namespace homcert::solver {
namespace {

// Runs tasks in order, beside the caller when there is a thread to spare.
class Queue {
 public:
  explicit Queue(bool threaded) : threaded_(threaded) {}

  void post(std::function<void()> task) {
    if (!threaded_) return task();
    constexpr size_t most_waiting = 8;
    if (++waiting_ > most_waiting) wait();
    last_ = in_background([before = std::move(last_), task = std::move(task)]() mutable {
      if (before.valid()) before.get();
      task();
    });
  }

  void wait() {
    waiting_ = 0;
    if (last_.valid()) last_.get();
  }

 private:
  bool threaded_;
  size_t waiting_ = 0;
  std::future<void> last_;
};

bool is_certificate(const Input& input) {
  if (input.is_folder) return false;
  const std::string& bytes = *input.files[0].bytes;
  const size_t first = bytes.find_first_not_of(" \t\r\n\xef\xbb\xbf");
  return bytes.starts_with(zstd_magic) ||
         (first != std::string::npos && bytes[first] == '{' && bytes.find("\"format\"") != std::string::npos);
}

// Only its subject is solved again: fields chosen for compact steps can make h quadratic.
Claim read_earlier(const Job& job, const Input& input, Outcome& outcome) {
  if (job.colocalize || recipe_json(job.recipe) != recipe_json({.barcode = job.recipe.barcode})) {
    throw InputError(input.path + ": is a certificate, and its recipe cannot be changed");
  }
  try {
    const std::string& bytes = *input.files[0].bytes;
    Budget budget = Budget::for_file(bytes.size(), job.max_work);
    Reader reader(bytes, budget);
    while (reader.next_step()) continue;
    outcome.head = std::move(reader.head());
    if (job.recipe.barcode && !outcome.head.subject.filtration) {
      throw InputError("this certificate has no levels; give the images that it was made from");
    }
    outcome.figures = outcome.head.derived;
    outcome.notes = {"The complex, sources and recipe are those of " + input.path + '.'};
    return reader.claim();
  } catch (const std::runtime_error& error) {
    throw InputError(input.path + ": " + error.what());
  }
}

Barcode sorted_bars(Barcode barcode) {
  for (auto& bars : barcode) std::ranges::sort(bars, {}, [](Bar bar) { return std::pair(bar.birth, bar.death); });
  return barcode;
}

void require_same(const Claim& earlier, const Claim& found, const std::string& path) {
  if (sorted_bars(earlier.bars) != sorted_bars(found.bars) || earlier.betti != found.betti ||
      earlier.torsion != found.torsion || (earlier.count && earlier.count != found.count)) {
    throw Rejection("claim", path + ": its claim is not the homology of its complex");
  }
}

}  // namespace

Outcome certify(const Job& job, const ByteSink& sink) {
  const auto stage = [&](const std::string& name) {
    if (job.on_stage) job.on_stage(name);
  };
  Outcome outcome;
  outcome.source_paths = job.inputs;

  stage("reading");
  const auto threads = static_cast<unsigned>(job.options.threads);
  auto inputs = std::make_shared<const Inputs>(read_inputs(job.inputs, job.recipe, threads));
  std::optional<Claim> earlier;
  if (inputs->data.size() == 1 && is_certificate(inputs->data[0])) {
    earlier = read_earlier(job, inputs->data[0], outcome);
    outcome.source_paths.clear();
    inputs.reset();
  } else {
    static_cast<Prepared&>(outcome) = apply_recipe(*inputs, job.recipe, job.colocalize);
  }
  Head& head = outcome.head;
  if (job.modulus && std::exchange(head.modulus, *job.modulus) != *job.modulus) earlier.reset();

  // Hashing and compressing go on beside the solving, which does not read head.sources.
  std::atomic<bool> spare_core = threads > 2;
  std::optional<Writer> writer;
  Queue queue(threads > 1);
  queue.post([&, inputs = std::move(inputs)] {
    if (inputs) head.sources = inputs->sources();
    writer.emplace(job.form, sink, head, &spare_core);
  });
  stage("solving, step 0");
  Solved solved = reduce(head, job.options, [&](Step step) {
    outcome.steps.push_back({step.kind, step.result.cells, entries_of(step)});
    stage("solving, step " + std::to_string(outcome.steps.size()));
    queue.post([&, kept = std::make_shared<Step>(std::move(step))] { writer->add(*kept); });
  });
  outcome.claim = std::move(solved.claim);
  if (earlier) require_same(*earlier, outcome.claim, job.inputs[0]);

  stage("writing");
  spare_core = threads > 1;
  queue.wait();
  writer->finish(outcome.claim, solved.checking_work);
  return outcome;
}

}  // namespace homcert::solver
