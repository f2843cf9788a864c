#include "checker/verify.hpp"

#include "checker/rules/rules.hpp"
#include "common/format/reader.hpp"

namespace homcert::checker {
namespace {

ChainComplex build_complex(const Context& context, Subject& subject) {
  if (subject.kind == ComplexKind::simplicial) return simplicial_complex(context, subject.facets);
  if (subject.kind == ComplexKind::triangulated) return triangulated_complex(context, subject.mask);
  if (subject.kind == ComplexKind::cubical) {
    return cubical_complex(context, run_complex(context, subject.mask, subject.connectivity));
  }
  admit_complex(context.ring, subject.matrices);
  return std::move(subject.matrices);
}

// Holds the complex that the steps so far have reached. Its homology is that of the first.
class Descent {
 public:
  Descent(const Context& context, Verified& verified) : context_(context), verified_(verified) {}

  // The first complex is built only when it is needed, since the sweep does without it.
  const ChainComplex& complex() {
    if (!complex_) {
      complex_ = build_complex(context_, verified_.head.subject);
      verified_.cells = complex_->cells;
      check_square_is_zero(priced(*complex_), "dd=0", *complex_, verified_.checks);
    }
    return *complex_;
  }

  void take(Step& step) {
    VerifiedStep record{step.kind, step.sweep, {}, {}, {}};
    const Cells declared = step.result.cells;
    if (step.kind == StepKind::explicit_maps) {
      complex_ = take_explicit(step, record);
    } else {
      complex_ = step.sweep ? take_sweep(record) : take_compact(step.field.value(), record);
    }
    if (!declared.empty() && declared != complex_->cells) {
      throw Rejection("shape", "\"cells\" is not the number of critical cells");
    }
    record.cells = complex_->cells;
    verified_.steps.push_back(std::move(record));
  }

 private:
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

  ChainComplex take_explicit(Step& step, VerifiedStep& record) {
    const ChainComplex& before = complex();
    const Context context = priced(before);
    admit_maps(context.ring, before.cells, step);
    check_reduction(context, before, step, record.checks);
    if (step.field) {
      const AdmissibleField field = check_admissible(context, before, *step.field, record.checks);
      check_inverse(context, before, field, step.h, record.checks);
      record.exponent = field.exponent;
    }
    return std::move(step.result);
  }

  ChainComplex take_compact(const Field& pairs, VerifiedStep& record) {
    const ChainComplex& before = complex();
    const Context context = priced(before);
    const AdmissibleField field = check_admissible(context, before, pairs, record.checks);
    record.exponent = field.exponent;
    return morse_complex(context, before, field);
  }

  ChainComplex take_sweep(VerifiedStep& record) {
    const Subject& subject = verified_.head.subject;
    if (complex_ || subject.kind != ComplexKind::cubical) {
      throw Rejection("field", "the sweep can only be the first step on a cubical complex");
    }
    RunComplex runs = run_complex(context_, subject.mask, subject.connectivity);
    verified_.cells = cubical_cells(runs);
    check_square_is_zero(priced(runs.swept), "d'd'=0", runs.swept, record.checks);
    return std::move(runs.swept);
  }

  const Context& context_;
  Verified& verified_;
  std::optional<ChainComplex> complex_;
};

void follow_steps(const Context& context, const Options& options, Reader& reader, Verified& verified) {
  Descent descent(context, verified);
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
  verified.found = read_homology(context, descent.complex(), verified.checks);
}

// Without a size filter the count is b0, and labelling is needed only for the table of objects.
void count_objects(const Options& options, Budget& budget, Verified& verified) {
  const Head& head = verified.head;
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
  check_origin(options, verified);
  follow_steps(context, options, reader, verified);
  if (verified.head.subject.is_image()) count_objects(options, budget, verified);
  check_claim(reader.claim(), verified.found, verified.checks);
  check_expectations(options, verified);
  add_remarks(verified);
  verified.work = budget.spent();
  return verified;
}

}  // namespace homcert::checker
