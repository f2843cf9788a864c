#include "solver/homology/persistence/barcode.hpp"

#include <gmpxx.h>

#include <cmath>

#include "common/format/parallel.hpp"
#include "solver/homology/checking_work.hpp"
#include "solver/homology/persistence/first_ranks.hpp"
#include "solver/homology/persistence/swept_grid.hpp"

namespace homcert::solver {
namespace {

Cells cells_of(const std::vector<Layer>& layers) {
  Cells cells;
  for (const Layer& layer : layers) cells.push_back(layer.ranks.size());
  return cells;
}

// Counts the steps, splits off their bars, and numbers the cells that they leave.
class Splitter {
 public:
  Splitter(std::vector<Layer>& layers, size_t threads) : bars(layers.size()), layers_(layers), threads_(threads) {}

  Barcode bars;

  size_t threads() const {
    constexpr size_t worth_a_thread = 10'000;
    return std::ranges::max(cells_of(layers_)) < worth_a_thread ? 1 : threads_;
  }

  void add_bars(size_t k, const std::vector<Pair>& pairs) {
    const Ranks &births = layers_[k].ranks, &deaths = layers_[k + 1].ranks;
    size_t end = bars[k].size();
    bars[k].resize(end + pairs.size());
    for (const Pair pair : pairs) {
      const Bar bar = bars[k][end] = {births[pair.source], deaths[pair.target]};
      end += bar.birth != bar.death ? 1 : 0;
    }
    bars[k].resize(end);
  }

  void renumber(const Field& field) {
    if (++steps_ >= limits::steps) {
      throw LimitError("the bars are nested so that they need more than " + std::to_string(limits::steps) + " steps");
    }
    run_tasks(layers_.size(), threads(), [&](size_t k) {
      auto& [ranks, numbers] = layers_[k];
      numbers.assign(ranks.size(), 0);
      for (size_t i = 0; k > 0 && i < field[k - 1].size(); ++i) numbers[field[k - 1][i].target] = no_cell;
      for (size_t i = 0; k < field.size() && i < field[k].size(); ++i) numbers[field[k][i].source] = no_cell;
      Index kept = 0;
      for (size_t cell = 0; cell < ranks.size(); ++cell) {
        const Index gone = numbers[cell];  // no bit or all of them
        numbers[cell] = kept | gone;
        ranks[kept] = ranks[cell];
        kept += gone + 1;
      }
      ranks.resize(kept);
    });
  }

  Barcode finish(Rank never) {
    for (size_t k = 0; k < layers_.size(); ++k) {
      for (const Rank rank : layers_[k].ranks) {
        if (rank != never) bars[k].push_back({rank, never});
      }
    }
    return std::move(bars);
  }

 private:
  std::vector<Layer>& layers_;
  size_t threads_;
  uint64_t steps_ = 0;
};

// If the complex `is_cut`, the bars of its top degree are not wanted.
Barcode compact_steps(PartedComplex complex, bool is_cut, Rank never, size_t threads, const StepSink& sink,
                      uint64_t& work) {
  auto& [layers, parts] = complex;
  Splitter splitter(layers, threads);
  for (bool first = true;; first = false) {
    Field field(parts.size());
    run_tasks(parts.size(), splitter.threads(), [&, &all = complex](size_t task) {
      const size_t k = (task + 1) % all.parts.size();  // a volume's degree 1 takes longest, and so starts first
      if (!first) all.parts[k]->cancel(all.layers[k], all.layers[k + 1]);
      if (!first && is_cut && k + 1 == all.parts.size()) all.parts[k]->drop_cycles(all.layers[k + 1]);
      field[k] = all.parts[k]->choose(all.layers[k], all.layers[k + 1]);
      splitter.add_bars(k, field[k]);
    });
    if (has_no_pair(field)) break;
    work += work_on_cells(cells_of(layers));
    splitter.renumber(field);
    Step step{StepKind::compact, {cells_of(layers), {}}, std::move(field)};
    for (size_t k = 0; k < parts.size(); ++k) {
      if (parts[k]->is_mirrored()) step.mirror.push_back(k);
    }
    sink(std::move(step));
  }
  for (const auto& part : parts) work += part->checking_work();
  return splitter.finish(never);
}

// h has an entry for each pair on each V-path, so long paths are cut. Any of the apparent pairs pass `filtration`.
// Each pair comes before those that it reaches.
std::vector<Pair> short_apparent_pairs(const Matrix& d, const Ranks& rows, const Ranks& columns) {
  constexpr uint8_t longest_path = 6;
  std::vector<Pair> pairs = apparent_pairs(d, rows, columns, false);
  std::ranges::sort(pairs, {}, [&](Pair pair) { return order_key(rows, pair.source, false); });
  std::vector<uint8_t> length(rows.size());
  std::vector<Pair> kept;
  for (const Pair pair : pairs) {
    uint8_t longest = 0;
    for (const Index face : d.rows(pair.target)) longest = std::max(longest, length[face]);
    if (longest == longest_path) continue;
    length[pair.source] = static_cast<uint8_t>(longest + 1);
    kept.push_back(pair);
  }
  std::ranges::reverse(kept);
  return kept;
}

Barcode explicit_steps(const Ring& ring, ChainComplex complex, std::vector<Layer> layers, Rank never, size_t threads,
                       const StepSink& sink, uint64_t& work) {
  Splitter splitter(layers, threads);
  for (;;) {
    Field field(complex.d.size());
    run_tasks(field.size(), splitter.threads(), [&](size_t k) {
      field[k] = short_apparent_pairs(complex.d[k], layers[k].ranks, layers[k + 1].ranks);
      splitter.add_bars(k, field[k]);
    });
    if (has_no_pair(field)) return splitter.finish(never);
    Step step = explicit_step(ring, complex, field, splitter.threads()).value();
    splitter.renumber(field);
    work += work_on_explicit(ring, complex, step, /*is_barcode=*/true);
    complex = step.result;
    step.field = std::move(field);
    sink(std::move(step));
  }
}

// Adds to `work` what the steps will cost the checker.
Barcode find_bars(const Ring& ring, const Head& head, const Options& options, const StepSink& sink, uint64_t& work) {
  const Subject& subject = head.subject;
  const size_t max_degree = head.max_degree.value_or(SIZE_MAX);
  const Rank never = subject.filtration.value().never();
  const bool is_explicit = options.form == StepForm::explicit_maps;
  if (subject.kind == ComplexKind::cubical && !is_explicit) {
    constexpr size_t worth_a_thread = 20'000;
    const size_t pixels = subject.mask.rows() * subject.mask.width();
    PartedComplex swept = swept_grid(ring, subject, max_degree, pixels < worth_a_thread ? 1 : options.threads);
    sink({StepKind::compact, {cells_of(swept.layers), {}}, {}, true});
    work += work_on_swept(subject, cells_of(swept.layers));
    return compact_steps(std::move(swept), max_degree < subject.mask.dimension(), never, options.threads, sink, work);
  }
  RankedComplex first = first_ranked_complex(ring, subject, options.threads);
  work += work_on_first(ring, subject, first.complex);
  const bool is_cut = max_degree < first.complex.d.size();
  if (is_cut) {
    first.complex.cells.resize(max_degree + 2);
    first.complex.d.resize(max_degree + 1);
    first.ranks.resize(max_degree + 2);
  }
  PartedComplex complex;
  for (Ranks& ranks : first.ranks) complex.layers.push_back({std::move(ranks), {}});
  if (is_explicit)
    return explicit_steps(ring, std::move(first.complex), std::move(complex.layers), never, options.threads, sink,
                          work);
  for (Matrix& d : first.complex.d) complex.parts.push_back(matrix_part(ring, std::move(d)));
  return compact_steps(std::move(complex), is_cut, never, options.threads, sink, work);
}

mpq_class exact(Level level) {
  const auto high = static_cast<double>(level);
  return mpq_class(high) + mpq_class(static_cast<double>(level - high));
}

uint64_t count_peaks(const Filtration& filtration, const std::vector<Bar>& bars, Level prominence) {
  return std::ranges::count_if(bars, [&](Bar bar) {
    if (bar.death == filtration.never()) return true;
    const Level birth = filtration.levels[bar.birth], death = filtration.levels[bar.death];
    const Level length = std::abs(birth - death);
    return length != prominence ? length > prominence : abs(exact(birth) - exact(death)) >= exact(prominence);
  });
}

}  // namespace

Solved reduce_filtered(const Head& head, const Options& options, const StepSink& sink) {
  const Ring ring(head.modulus);
  if (!ring.is_field()) throw InputError("a barcode needs a field: --ring Z2, or Z and another prime, such as Z3");
  if (options.field != FieldChoice::automatic) throw InputError("--field rs does not apply to a barcode");
  uint64_t work = work_on_pixels(head.subject);
  Claim claim{.bars = find_bars(ring, head, options, sink, work)};
  if (head.max_degree && *head.max_degree < claim.bars.size()) claim.bars.resize(*head.max_degree + 1);
  if (head.prominence && head.subject.is_image()) {
    claim.count = count_peaks(head.subject.filtration.value(), claim.bars[0], *head.prominence);
  }
  return {std::move(claim), work};
}

}  // namespace homcert::solver
