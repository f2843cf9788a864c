#include "solver/lab/certify.hpp"

#include <future>

#include "common/format/reader.hpp"
#include "common/io/background.hpp"
#include "common/io/stop.hpp"
#include "solver/homology/algebra/morse.hpp"
#include "solver/homology/algebra/ring.hpp"

namespace homcert::lab {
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
Claim read_earlier(const CountRequest& request, const Recipe& recipe, const Input& input, Outcome& outcome) {
  if (request.colocalize || recipe_json(recipe) != recipe_json({.barcode = recipe.barcode})) {
    throw Fault(about(input.path, "is a certificate, and its recipe cannot be changed"));
  }
  try {
    const std::string& bytes = *input.files[0].bytes;
    Budget budget = Budget::for_file(bytes.size(), request.limits.work);
    Reader reader(bytes, budget);
    while (reader.next_step()) continue;
    outcome.head = std::move(reader.head());
    if (recipe.barcode && !outcome.head.subject.filtration) {
      throw InputError("this certificate has no levels; give the images that it was made from");
    }
    outcome.figures = outcome.head.derived;
    outcome.notes = {"The complex, sources and recipe are those of " + input.path + '.'};
    return reader.claim();
  } catch (const std::runtime_error& error) {
    throw Fault(about(input.path, message_of(error)));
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

uint64_t modulus_of(const std::string& ring) {
  const std::optional<uint64_t> modulus = parse_ring(ring);
  if (!modulus) throw Fault(coded("bad_ring", {{"ring", ring}}));
  return solver::Ring(*modulus).modulus();
}

}  // namespace

Outcome certify(const CountRequest& request, const Recipe& recipe, Host& host, const ByteSink& sink) {
  const uint64_t modulus = modulus_of(request.ring.value_or("Z2"));
  const auto threads = static_cast<unsigned>(request.solving.threads);
  Outcome outcome;
  Head& head = outcome.head;
  host.show(coded("reading"), 0);
  std::shared_ptr<const Inputs> inputs;
  std::optional<Claim> earlier;
  if (request.complex) {
    head.subject = request.complex();
    head.version = head.subject.filtration ? 2 : 1;
    if (recipe.barcode) record_recipe(head, recipe);
  } else {
    inputs = std::make_shared<const Inputs>(request.read_sources ? request.read_sources(recipe)
                                                                 : read_inputs(request.inputs, recipe, threads));
    if (request.inputs.size() == 1 && is_certificate(inputs->data[0])) {
      earlier = read_earlier(request, recipe, inputs->data[0], outcome);
      inputs.reset();
    } else {
      static_cast<Prepared&>(outcome) = apply_recipe(*inputs, recipe, request.colocalize);
      outcome.source_paths = with_gate_paths(request.inputs, recipe);
    }
  }
  if (request.ring && std::exchange(head.modulus, modulus) != modulus) earlier.reset();
  stop_if_asked();

  // Hashing and compressing go on beside the solving, which does not read head.sources.
  std::atomic<bool> spare_core = threads > 2;
  std::optional<Writer> writer;
  const auto free_ranks = [&] {
    if (head.subject.filtration) head.subject.filtration->ranks.clear();
  };
  Queue queue(threads > 1);
  queue.post([&, inputs = std::move(inputs)] {
    if (inputs) head.sources = inputs->sources();
    writer.emplace(form_of(request.certificate.value_or("")), sink, head, &spare_core);
  });
  host.show(coded("solving", {{"step", 0}}), 0);
  solver::Solved solved = solver::reduce(head, request.solving, [&](Step step) {
    stop_if_asked();
    outcome.steps.push_back({step.kind, step.result.cells, solver::entries_of(step)});
    host.show(coded("solving", {{"step", outcome.steps.size()}}), 0);
    queue.post([&, kept = std::make_shared<Step>(std::move(step))] {
      if (kept->sweep) free_ranks();  // they are written, and the solver needs them no more
      writer->add(*kept);
    });
  });
  outcome.claim = std::move(solved.claim);
  if (earlier) require_same(*earlier, outcome.claim, request.inputs[0]);

  host.show(coded("writing"), 0);
  spare_core = threads > 1;
  queue.wait();
  writer->finish(outcome.claim, solved.checking_work);
  free_ranks();  // the checker will need that memory
  return outcome;
}

}  // namespace homcert::lab
