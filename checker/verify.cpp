#include "checker/verify.hpp"

#include "checker/rules/rules.hpp"
#include "common/format/reader.hpp"

namespace homcert::checker {
namespace {

// Holds the complex that the steps so far have reached. Its homology is that of the first,
// and so is its barcode, together with the bars that were split off.
class Descent {
 public:
  Descent(const Context& context, Verified& verified, bool with_pixels)
      : context_(context), verified_(verified), subject_(verified.head.subject), with_pixels_(with_pixels) {}

  void take(Step& step) {
    VerifiedStep record{step.kind, step.sweep, {}, {}, {}};
    if (step.sweep) {
      take_sweep(record);
    } else {
      set_mirrors(context_.budget, reached(), step.mirror);
      step.kind == StepKind::explicit_maps ? take_explicit(step, record) : take_compact(step, record);
    }
    record.cells = reached().complex.cells;
    if (!step.result.cells.empty() && step.result.cells != record.cells) {
      throw Rejection("shape", "\"cells\" is not the number of critical cells");
    }
    verified_.steps.push_back(std::move(record));
  }

  void finish() {
    set_mirrors(context_.budget, reached(), {});
    verified_.found = read_homology(context_, reached().complex, verified_.checks);
    if (!subject_.filtration) return;
    split_the_rest(reached(), subject_.filtration->never());
    verified_.found = {.bars = std::move(reached().bars)};
    verified_.places = std::move(reached().places);
  }

 private:
  FilteredComplex first_complex() {
    const std::optional<Filtration>& filtration = subject_.filtration;
    if (subject_.kind == ComplexKind::simplicial) {
      return simplicial_complex(context_, subject_.facets,
                                filtration ? filtration->ranks[0] : Ranks(subject_.facets.width(), 0));
    }
    if (subject_.kind == ComplexKind::triangulated) return triangulated_complex(context_, subject_.mask);
    if (subject_.kind == ComplexKind::cubical) {
      if (filtration) return filtered_grid(context_, subject_, false, with_pixels_, verified_.cells);
      return {cubical_complex(context_, subject_.mask, subject_.connectivity)};
    }
    admit_complex(context_.ring, subject_.matrices);
    return {std::move(subject_.matrices), filtration ? filtration->ranks : std::vector<Ranks>{}};
  }

  // The first complex is built only when it is needed, since the sweep does without it.
  FilteredComplex& reached() {
    if (reached_) return *reached_;
    FilteredComplex& first = reached_.emplace(first_complex());
    verified_.cells = first.complex.cells;
    check_square_is_zero(priced(first.complex), "dd=0", first.complex, verified_.checks);
    if (subject_.filtration) check_levels(first, verified_.checks);
    return first;
  }

  // Pays for the passes over a complex, which take time even where there is nothing to multiply.
  Context priced(const ChainComplex& complex) {
    uint64_t cells = 0, entries = 0;
    for (const uint64_t count : complex.cells) cells += count;
    for (const Matrix& d : complex.d) entries += d.entries();
    // A cell that no entry touches costs more, since a file can declare it for nothing.
    const uint64_t size = Budget::per_stored * cells + entries;
    context_.budget.spend(size + 16 * (cells - std::min(cells, 2 * entries)));
    constexpr uint64_t worth_a_thread = 1 << 16;
    return {context_.ring, context_.budget, size < worth_a_thread ? 1 : context_.threads};
  }

  void take_explicit(Step& step, VerifiedStep& record) {
    ChainComplex& complex = reached().complex;
    const Context context = priced(complex);
    admit_maps(context.ring, complex.cells, step);
    if (subject_.filtration && !step.field) throw Rejection("shape", "each step of a barcode must have a field");
    check_reduction(context, complex, step, record.checks);
    if (step.field) {
      const AdmissibleField field = check_admissible(context, complex, std::move(*step.field), record.checks);
      check_inverse(context, complex, field, step.h, record.checks);
      record.exponent = field.exponent;
      const Cells before = complex.cells;
      if (subject_.filtration) split(context, reached(), field);
      if (subject_.filtration) check_same_boundary(context, before, step, complex, record.checks);
    }
    complex = {step.result.cells, std::move(step.result.d)};
  }

  void take_compact(Step& step, VerifiedStep& record) {
    ChainComplex& complex = reached().complex;
    const Context context = priced(complex);
    const AdmissibleField field =
        check_admissible(context, complex, std::move(step.field.value()), record.checks, reached().mirrored);
    record.exponent = field.exponent;
    if (subject_.filtration) {
      split(context, reached(), field);
      record.checks.emplace_back("filtration");
    } else {
      complex = morse_complex(context, complex, field);
    }
  }

  void take_sweep(VerifiedStep& record) {
    if (reached_ || subject_.kind != ComplexKind::cubical) {
      throw Rejection("field", "the sweep can only be the first step on a cubical complex");
    }
    if (subject_.filtration) {
      reached_ = filtered_grid(context_, subject_, true, with_pixels_, verified_.cells);
      return;
    }
    RunComplex runs = run_complex(context_, subject_.mask, subject_.connectivity);
    verified_.cells = runs.cells;
    check_square_is_zero(priced(runs.swept), "d'd'=0", runs.swept, record.checks);
    reached_ = {std::move(runs.swept)};
  }

  const Context& context_;
  Verified& verified_;
  Subject& subject_;
  bool with_pixels_;
  std::optional<FilteredComplex> reached_;
};

void follow_steps(const Context& context, const Options& options, Reader& reader, Verified& verified) {
  Descent descent(context, verified, options.objects);
  while (std::optional<Step> step = reader.next_step()) {
    if (options.on_step) options.on_step(verified.steps.size());
    try {
      if (options.require_explicit && step->kind != StepKind::explicit_maps) {
        throw Rejection("require-explicit", "the step is compact");
      }
      descent.take(*step);
    } catch (Rejection& rejection) {
      rejection.step = verified.steps.size();
      throw;
    }
  }
  descent.finish();
}

// A barcode counts its peaks, if anything. For a mask without a size filter the count is b0, and labelling is needed
// only for the table of objects.
void count_objects(const Options& options, Budget& budget, Verified& verified) {
  const Head& head = verified.head;
  if (head.prominence) {
    verified.found.count =
        std::ranges::count_if(verified.found.bars[0], [&](Bar bar) { return is_prominent(head, bar); });
  }
  if (head.subject.filtration) return;
  verified.found.count = verified.found.betti[0];
  if (!options.objects && head.filter == SizeFilter{}) return;

  std::vector<Object> objects = find_objects(head.subject.mask, head.subject.connectivity, budget);
  if (objects.size() != verified.found.betti[0]) {
    throw Rejection("objects", "labelling finds another number of objects than b0");
  }
  verified.checks.emplace_back("objects");
  verified.found.count =
      std::ranges::count_if(objects, [&](const Object& object) { return head.filter.passes(object.size); });
  if (options.objects) verified.objects = std::move(objects);
}

}  // namespace

Verified verify(std::string_view file, const Options& options) {
  Budget budget = options.max_work ? Budget(*options.max_work) : Budget::for_file(file.size());
  Reader reader(file, budget);
  Verified verified{std::move(reader.head())};
  const Context context{Ring(verified.head.modulus), budget, options.threads};

  check_ring(options, verified);
  check_kind(options, verified);
  if (verified.head.subject.filtration) admit_filtration(context.ring, verified.head.subject);
  check_origin(options, verified);
  follow_steps(context, options, reader, verified);
  if (verified.head.subject.is_image()) count_objects(options, budget, verified);
  check_claim(reader.claim(), verified.found, verified.checks);
  read_bars(options, verified);
  check_expectations(options, verified);
  add_remarks(verified);
  verified.work = budget.spent();
  return verified;
}

}  // namespace homcert::checker
