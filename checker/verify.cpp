#include "checker/verify.hpp"

#include "checker/read_ahead.hpp"

namespace homcert::checker {
namespace {

// In a volume whose mask takes over 32 MiB, such as 650³, memory matters more than time.
bool is_large(const Mask& mask) {
  return mask.shape.size() == 3 && mask.rows() * mask.words_per_row() > 1 << 22;
}

// Holds the complex that the steps so far have reached. Its homology is that of the first,
// and so is its barcode, together with the bars that were split off.
class Descent {
 public:
  Descent(const Threaded& context, const Options& options, Verified& verified)
      : context_(context),
        options_(options),
        verified_(verified),
        subject_(verified.head.subject) {}

  void take(Step step) {
    if (options_.on_step) options_.on_step(verified_.steps.size());
    const bool is_compact = step.kind == StepKind::compact;
    if (is_compact && options_.require_explicit) {
      throw Rejection("require-explicit", "the step is compact");
    }
    VerifiedStep record{step.kind, step.sweep, {}, {}, {}};
    if (!is_compact) take_explicit(step, record);
    if (is_compact && !step.sweep) take_compact(step, record);
    if (is_compact && step.sweep) take_sweep(record);
    record.cells = reached_.value().complex.cells;
    if (!step.result.cells.empty() && step.result.cells != record.cells) {
      throw Rejection("shape", "\"cells\" is not the number of critical cells");
    }
    if (is_compact && !step.sweep && is_cut()) drop_top_cycles(*reached_);
    verified_.steps.push_back(std::move(record));
  }

  void finish() {
    set_mirrors(context_.budget, reached(), {});
    verified_.found = read_homology(context_, reached().complex, verified_.checks);
    if (!subject_.filtration) return;
    split_the_rest(reached(), subject_.filtration->never());
    verified_.found = {.bars = std::move(reached().bars)};
    verified_.places = std::move(reached().places);
    if (is_cut()) verified_.found.bars.resize(max_degree_ + 1);
  }

 private:
  bool is_cut() const { return max_degree_ < verified_.cells.size() - 1; }

  FilteredComplex first_complex() {
    const std::optional<Filtration>& filtration = subject_.filtration;
    if (subject_.kind == ComplexKind::simplicial) {
      return simplicial_complex(
          context_, subject_.facets,
          filtration ? filtration->ranks[0] : Ranks(subject_.facets.width(), 0));
    }
    if (subject_.kind == ComplexKind::triangulated) {
      return triangulated_complex(context_, subject_.mask);
    }
    if (subject_.kind == ComplexKind::cubical) {
      if (filtration) {
        return filtered_grid(context_, subject_, Kept::every_cell, options_.objects, SIZE_MAX,
                             verified_.cells);
      }
      return {cubical_complex(context_, subject_.mask, subject_.connectivity)};
    }
    admit_complex(context_.ring, subject_.matrices);
    return {std::move(subject_.matrices), filtration ? filtration->ranks : std::vector<Ranks>{}};
  }

  // The first complex is built only when it is needed, since the sweep does without it.
  FilteredComplex& reached() {
    if (reached_ && reached_->rebuild_d1) {
      reached_->complex.d[1] = std::exchange(reached_->rebuild_d1, {})();
    }
    if (reached_) return *reached_;
    FilteredComplex& first = reached_.emplace(first_complex());
    verified_.cells = first.complex.cells;
    check_identities(priced(first.complex), {square_is_zero("dd=0", first.complex)},
                     verified_.checks);
    if (subject_.filtration) check_levels(first, verified_.checks);
    if (is_cut()) keep_degrees(first, max_degree_ + 2);
    return first;
  }

  // Pays for the passes over a complex, which take time even where there is nothing to multiply.
  Threaded priced(const ChainComplex& complex, uint64_t dropped_entries = 0) {
    uint64_t cells = 0, entries = dropped_entries;
    for (const uint64_t count : complex.cells) cells += count;
    for (const Matrix& d : complex.d) entries += d.entries();
    // A cell that no entry touches costs more, since a file can declare it for nothing.
    const uint64_t size = Budget::per_stored * cells + entries;
    context_.budget.spend(size + 16 * (cells - std::min(cells, 2 * entries)));
    constexpr uint64_t worth_a_thread = 1 << 16;
    return {context_, size < worth_a_thread ? 1 : context_.threads};
  }

  void take_explicit(Step& step, VerifiedStep& record) {
    FilteredComplex& filtered = reached();
    set_mirrors(context_.budget, filtered, {});
    const Threaded context = priced(filtered.complex);
    const Cells before = filtered.complex.cells;
    admit_maps(context.ring, before, step);
    if (is_barcode_ && !step.field) {
      throw Rejection("shape", "each step of a barcode must have a field");
    }
    check_identities(context, identities_of_reduction(filtered.complex, step), record.checks);
    if (step.field) {
      record.exponent = cancel_pairs(context, filtered, step, is_barcode_, record.checks);
    }
    if (is_barcode_) {
      check_identities(context, {same_boundary(before, step, filtered.complex)}, record.checks);
    }
    filtered.complex = {step.result.cells, std::move(step.result.d)};
  }

  void take_compact(Step& step, VerifiedStep& record) {
    FilteredComplex& filtered = reached_ ? *reached_ : reached();  // d[1] may stay dropped
    set_mirrors(context_.budget, filtered, step.mirror);
    // A dropped d[1] costs as much as one that is kept: four faces for each cell of degree 2.
    const Threaded context =
        priced(filtered.complex, filtered.rebuild_d1 ? 4 * filtered.complex.cells[2] : 0);
    record.exponent = cancel_pairs(context, filtered, step, is_barcode_, record.checks);
  }

  void take_sweep(VerifiedStep& record) {
    if (reached_ || subject_.kind != ComplexKind::cubical) {
      throw Rejection("field", "the sweep can only be the first step on a cubical complex");
    }
    if (subject_.filtration) {
      reached_ = filtered_grid(context_, subject_, Kept::extrema, options_.objects, max_degree_,
                               verified_.cells);
      return;
    }
    auto& runs = reached_.emplace(
        run_complex(context_, subject_.mask, subject_.connectivity, verified_.cells));
    check_identities(priced(runs.complex), {square_is_zero("d'd'=0", runs.complex)}, record.checks);
    if (!is_large(subject_.mask)) runs.rebuild_d1 = {};
    if (runs.rebuild_d1) runs.complex.d[1] = {};
  }

  const Threaded& context_;
  const Options& options_;
  Verified& verified_;
  Subject& subject_;
  const bool is_barcode_ = subject_.filtration.has_value();
  const size_t max_degree_ = verified_.head.max_degree.value_or(SIZE_MAX);
  std::optional<FilteredComplex> reached_;
};

void follow_steps(const Threaded& context, const Options& options, ReadAhead& steps,
                  Verified& verified) {
  Descent descent(context, options, verified);
  while (std::optional<Step> step = steps.next_step()) {
    try {
      descent.take(std::move(*step));
    } catch (Rejection& rejection) {
      rejection.step = verified.steps.size();
      throw;
    }
  }
  descent.finish();
}

// A barcode counts its peaks, if anything. For a mask without a size filter the count is b0, and
// labelling is needed only for the table of objects.
void count_objects(const Options& options, Budget& budget, Verified& verified) {
  const Head& head = verified.head;
  if (head.prominence) {
    verified.found.count = std::ranges::count_if(verified.found.bars[0],
                                                 [&](Bar bar) { return is_prominent(head, bar); });
  }
  if (head.subject.filtration) return;
  verified.found.count = verified.found.betti[0];
  if (!options.objects && head.filter == SizeFilter{}) return;

  std::vector<Object> objects = find_objects(head.subject.mask, head.subject.connectivity, budget);
  if (objects.size() != verified.found.betti[0]) {
    throw Rejection("objects", "labelling finds another number of objects than b0");
  }
  verified.checks.emplace_back("objects");
  verified.found.count = std::ranges::count_if(
      objects, [&](const Object& object) { return head.filter.passes(object.size); });
  if (options.objects) verified.objects = std::move(objects);
}

}  // namespace

Verified verify(std::string_view file, const Options& options) {
  Budget budget = Budget::for_file(file.size(), options.max_work);
  Reader reader(file, budget);
  Verified verified{std::move(reader.head())};
  const Threaded context{{Ring(verified.head.modulus), budget, options.quick_paths},
                         options.threads};

  check_ring(options, verified);
  check_kind(options, verified);
  if (verified.head.subject.filtration) admit_filtration(context.ring, verified.head.subject);
  // A second step in memory is not worth it for a small file, and may be too much for a large
  // volume.
  const bool reads_ahead =
      options.threads > 1 && file.size() > 1 << 16 && !is_large(verified.head.subject.mask);
  ReadAhead steps(reader, budget, reads_ahead);
  check_origin(options, verified);
  follow_steps(context, options, steps, verified);
  if (verified.head.subject.is_image()) count_objects(options, budget, verified);
  check_claim(reader.claim(), verified.found, verified.checks);
  read_bars(options, verified);
  check_expectations(options, verified);
  add_remarks(verified);
  verified.work = budget.spent();
  return verified;
}

}  // namespace homcert::checker
