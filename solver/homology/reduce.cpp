#include "solver/homology/reduce.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

#include "common/io/background.hpp"
#include "solver/homology/algebra/morse.hpp"
#include "solver/homology/algebra/smith.hpp"
#include "solver/homology/checking_work.hpp"
#include "solver/homology/complexes/components.hpp"
#include "solver/homology/complexes/first_complex.hpp"
#include "solver/homology/complexes/grid.hpp"
#include "solver/homology/fields/fields.hpp"
#include "solver/homology/fields/order.hpp"
#include "solver/homology/fields/scan.hpp"
#include "solver/homology/persistence/barcode.hpp"

namespace homcert::solver {
namespace {

// What the automatic form writes explicitly.
constexpr uint64_t most_explicit_cells = 1'000'000;
constexpr uint64_t most_explicit_entries = 20'000'000;

// h has an entry for each pair on each V-path. With this bound on a column a step is linear in its complex,
// and it still removes most of the cells, so that the whole chain is linear too.
constexpr uint32_t most_steps_in_h = 6;

uint64_t total(const Cells& cells) { return std::accumulate(cells.begin(), cells.end(), 0ULL); }

size_t threads_for(const Cells& cells, const Options& options) {
  constexpr uint64_t worth_a_thread = 20'000;
  return total(cells) < worth_a_thread ? 1 : options.threads;
}

bool starts_compact(const Options& options, const Cells& cells) {
  return options.form == StepForm::compact ||
         (options.form == StepForm::automatic && total(cells) > most_explicit_cells);
}

bool is_zero(const ChainComplex& complex) {
  return std::ranges::all_of(complex.d, [](const Matrix& d) { return d.entries() == 0; });
}

bool has_filled_in(const ChainComplex& complex, size_t k) {
  constexpr uint64_t entries_per_cell = 8;
  return complex.d[k].entries() > entries_per_cell * (complex.cells[k] + complex.cells[k + 1]);
}

bool has_filled_in(const ChainComplex& complex) {
  for (size_t k = 0; k < complex.d.size(); ++k) {
    if (has_filled_in(complex, k)) return true;
  }
  return false;
}

// Coreduction looks at one entry of a column, and so counts on most being units.
bool units_are_scarce(const Ring& ring, const ChainComplex& complex) {
  uint64_t entries = 0, others = 0;
  for (const Matrix& d : complex.d) {
    entries += d.entries();
    for (size_t column = 0; column < d.width(); ++column) {
      for (const auto entry : d.column(column)) others += ring.is_unit(entry.value) ? 0 : 1;
    }
  }
  return 4 * others > entries;
}

// A dense matrix may lose as little as one pair in a step, and each explicit step repeats it whole.
bool too_dense_to_write(const ChainComplex& complex) {
  for (size_t k = 0; k < complex.d.size(); ++k) {
    const uint64_t most_steps = std::min(complex.cells[k], complex.cells[k + 1]);
    if (has_filled_in(complex, k) && most_steps * complex.d[k].entries() > most_explicit_entries) {
      return true;
    }
  }
  return false;
}

// The complex must be in normal form.
Claim homology_of(const ChainComplex& complex) {
  Claim claim{complex.cells, {}, {}};
  claim.torsion.resize(complex.cells.size());
  for (size_t k = 0; k < complex.d.size(); ++k) {
    std::vector<mpz_class> factors;
    for (size_t column = 0; column < complex.d[k].width() && factors.size() < complex.d[k].entries(); ++column) {
      for (const auto entry : complex.d[k].column(column)) {
        factors.emplace_back(abs(entry.value.to_mpz()));
      }
    }
    std::sort(factors.begin(), factors.end());
    for (const mpz_class& factor : factors) claim.torsion[k].emplace_back(factor);
    claim.betti[k] -= factors.size();
    claim.betti[k + 1] -= factors.size();
  }
  return claim;
}

class Reducer {
 public:
  Reducer(uint64_t modulus, ChainComplex complex, const Options& options, const StepSink& sink)
      : ring_(modulus),
        options_(options),
        sink_(sink),
        compact_(starts_compact(options, complex.cells)),
        room_(options.form == StepForm::automatic ? most_explicit_entries : UINT64_MAX),
        complex_(std::move(complex)) {}

  // One compact step is quick, and shows whether explicit ones would run out of room half way.
  void look_ahead() {
    if (compact_ || options_.form != StepForm::automatic) return;
    const Field field = coreduction_field(ring_, complex_, unbounded);
    compact_ = too_dense_to_write(reduced_complex(ring_, complex_, field));
  }

  // `first` is the field of the first step, if that is known.
  Solved run(Field first = {}) {
    if (!has_no_pair(first)) take(std::move(first), Listing::along_paths);
    while (!is_zero(complex_) && !finish_graph()) {
      Field field = choose_field();
      if (has_no_pair(field)) {
        std::optional<Step> change;
        if (!has_filled_in(complex_)) change = unit_making_step(complex_);
        emit_explicit(change ? std::move(*change) : smith_step(complex_));
        if (!change) break;
      } else {
        take(std::move(field), Listing::by_source);
      }
    }
    return {homology_of(complex_), checking_work_};
  }

 private:
  // The first spares the checker a sort. The second compresses better, unless the pairs were found in a regular order.
  enum class Listing { along_paths, by_source };

  // False, and nothing is done, unless the steps are compact and have left a graph.
  bool finish_graph() {
    if (!compact_ || options_.field != FieldChoice::automatic) return false;
    std::optional<Field> field = spanning_forest_field(ring_, complex_);
    if (!field) return false;
    checking_work_ += work_on_cells(complex_.cells);
    for (const size_t k : {0, 1}) complex_.cells[k] -= field->front().size();
    complex_.d[0] = {};
    sink_({StepKind::compact, {complex_.cells, {}}, as_written(std::move(*field), Listing::along_paths)});
    return true;
  }

  // Once most cells have no boundary, a step costs far more for them than for its h. So longer V-paths are worth it.
  uint32_t bound_on_paths() const {
    if (compact_) return unbounded;
    uint64_t entries = 1;
    for (const Matrix& d : complex_.d) entries += d.entries();
    return most_steps_in_h *
           static_cast<uint32_t>(std::clamp<uint64_t>(2 * total(complex_.cells) / entries, 1, 1 << 16));
  }

  Field choose_field() const {
    if (options_.field == FieldChoice::romero_sergeraert) {
      return romero_sergeraert_field(ring_, complex_);
    }
    if (!ring_.is_field() && (has_filled_in(complex_) || units_are_scarce(ring_, complex_))) {
      return markowitz_field(ring_, complex_);
    }
    return coreduction_field(ring_, complex_, bound_on_paths());
  }

  void take(Field field, Listing listing) {
    const size_t threads = threads_for(complex_.cells, options_);
    std::optional<Step> step;
    if (!compact_) step = explicit_step(ring_, complex_, field, threads, room_);
    compact_ = !step;
    if (step) {
      room_ -= entries_of(*step);
      step->field = as_written(std::move(field), listing);
      emit_explicit(std::move(*step));
      return;
    }
    checking_work_ += work_on_cells(complex_.cells);
    ChainComplex result = reduced_complex(ring_, complex_, field, threads, &checking_work_);
    sink_({StepKind::compact, {result.cells, {}}, as_written(std::move(field), listing)});
    complex_ = std::move(result);
  }

  Field as_written(Field field, Listing listing) const {
    if (options_.field == FieldChoice::romero_sergeraert) return field;
    if (listing == Listing::by_source) return sorted_by_source(complex_.cells, std::move(field));
    for (std::vector<Pair>& pairs : field) std::ranges::reverse(pairs);
    return field;
  }

  void emit_explicit(Step step) {
    checking_work_ += work_on_explicit(ring_, complex_, step);
    complex_ = step.result;
    sink_(std::move(step));
  }

  Ring ring_;
  const Options& options_;
  const StepSink& sink_;
  bool compact_;
  uint64_t room_;  // for explicit entries
  ChainComplex complex_;
  uint64_t checking_work_ = 0;
};

struct Start {
  ChainComplex complex;
  uint64_t checking_work;
  Field field = {};
};

Start whole(const Ring& ring, const Subject& subject, ChainComplex first) {
  const uint64_t work = work_on_first(ring, subject, first);
  return {std::move(first), work};
}

// A compact chain on a grid starts with the sweep and the scan, which store no matrix of the grid or of its runs.
Start sweep_and_scan(const Ring& ring, const Subject& subject, const StepSink& sink) {
  RunLayers layers(subject.mask, subject.connectivity);
  sink({StepKind::compact, {layers.cells(), {}}, {}, true});
  Scanned scanned = scan(ring, layers);
  if (scanned.result.cells != layers.cells()) {
    sink({StepKind::compact, {scanned.result.cells, {}}, std::move(scanned.field)});
  }
  return {std::move(scanned.result), work_on_swept(subject, layers.cells())};
}

// Each pixel is a cell, so most large masks need no grid to count theirs.
bool has_many_pixels(const Mask& mask) {
  uint64_t pixels = 0;
  for (const uint64_t word : mask.words) {
    if (word != 0 && (pixels += std::popcount(word)) > most_explicit_cells) return true;
  }
  return false;
}

Start start(const Head& head, Options& options, const StepSink& sink) {
  const Ring ring(head.modulus);
  const Subject& subject = head.subject;
  if (subject.kind != ComplexKind::cubical) return whole(ring, subject, first_complex(ring, subject));
  if (options.field != FieldChoice::automatic)
    return whole(ring, subject, first_complex(ring, subject, options.threads));
  if (options.form == StepForm::explicit_maps ||
      (options.form == StepForm::automatic && !has_many_pixels(subject.mask))) {
    const Grid grid(subject.mask, subject.connectivity, options.threads);
    if (!starts_compact(options, grid.cells())) {
      auto field =
          in_background([&] { return grid.short_sweep(most_steps_in_h); }, threads_for(grid.cells(), options) > 1);
      Start first = whole(ring, subject, grid.complex(ring));
      first.field = field.get();
      return first;
    }
  }
  options.form = StepForm::compact;
  return sweep_and_scan(ring, subject, sink);
}

}  // namespace

Solved reduce_complex(uint64_t modulus, ChainComplex complex, const Options& options, const StepSink& sink) {
  Reducer reducer(modulus, std::move(complex), options, sink);
  reducer.look_ahead();
  return reducer.run();
}

Solved reduce(const Head& head, const Options& options, const StepSink& sink) {
  if (head.subject.filtration) return reduce_filtered(head, options, sink);
  Options from_here = options;
  auto [complex, work_to_start, field] = start(head, from_here, sink);
  Reducer reducer(head.modulus, std::move(complex), from_here, sink);
  if (!head.subject.is_image()) reducer.look_ahead();  // the complex of an image stays sparse
  auto [claim, work] = reducer.run(std::move(field));
  if (head.subject.is_image()) {
    work += work_on_pixels(head.subject) + work_on_objects(claim.betti[0]);
    claim.count = head.filter == SizeFilter{}
                      ? claim.betti[0]
                      : count_objects(head.subject.mask, head.subject.connectivity, head.filter);
  }
  return {std::move(claim), work_to_start + work};
}

Certificate solve(Head head, const Options& options) {
  Certificate certificate{std::move(head), {}, {}};
  Solved solved = reduce(certificate.head, options, [&](Step step) { certificate.steps.push_back(std::move(step)); });
  certificate.claim = std::move(solved.claim);
  certificate.checking_work = solved.checking_work;
  return certificate;
}

}  // namespace homcert::solver
