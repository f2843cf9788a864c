// A boundary matrix of any shape, over Z/p.
#include <numeric>

#include "solver/homology/persistence/part.hpp"

namespace homcert::solver {
namespace {

Index latest_face(std::span<const Index> faces, const Ranks& rows, bool mirrored) {
  uint64_t latest = 0;
  for (const Index face : faces) latest = std::max(latest, order_key(rows, face, mirrored));
  return static_cast<Index>(mirrored ? ~latest : latest);
}

// In the order of the columns, each takes its latest face unless a V-path from an earlier, critical one reaches that.
std::vector<Pair> chained_pairs(const Matrix& d, const Ranks& rows, const Ranks& columns, bool mirrored) {
  std::vector<uint64_t> order;
  for (Index cell = 0; cell < d.width(); ++cell) {
    if (!d.rows(cell).empty()) order.push_back(order_key(columns, cell, mirrored));
  }
  std::ranges::sort(order);
  std::vector<Pair> pairs;
  Indices target(rows.size(), no_cell), stack;
  std::vector<uint8_t> reached(rows.size());
  for (const uint64_t key : order) {
    const auto cell = static_cast<Index>(mirrored ? ~key : key);
    const Index source = latest_face(d.rows(cell), rows, mirrored);
    if (target[source] == no_cell && reached[source] == 0) {
      target[source] = cell;
      continue;
    }
    for (stack.push_back(cell); !stack.empty();) {
      const auto faces = d.rows(stack.back());
      stack.pop_back();
      for (const Index face : faces) {
        if (std::exchange(reached[face], 1) == 0 && target[face] != no_cell) stack.push_back(target[face]);
      }
    }
  }
  for (Index source = 0; source < target.size(); ++source) {
    if (target[source] != no_cell) pairs.push_back({source, target[source]});
  }
  return pairs;
}

Matrix transpose_of(const Matrix& d, size_t height) {
  Indices starts(height + 1, 0), columns(d.entries());
  std::vector<Integer> values(d.all_ones() ? 0 : d.entries());
  for (const Index row : d.rows()) ++starts[row + 1];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  Indices next = starts;
  for (Index column = 0; column < d.width(); ++column) {
    for (const auto entry : d.column(column)) {
      if (!d.all_ones()) values[next[entry.row]] = entry.value;
      columns[next[entry.row]++] = column;
    }
  }
  return {std::move(starts), std::move(columns), std::move(values)};
}

// d' on the critical columns. The flow of a source is found when it is first needed, and kept.
template <bool binary>
class Flows {
 public:
  Flows(const Ring& ring, const Matrix& d, const std::vector<Pair>& pairs, const Layer& rows)
      : ring_(ring), d_(d), flows_(rows.numbers.size()), cells_(rows.ranks.size()), sum_(rows.ranks.size()) {
    std::iota(cells_.begin(), cells_.end(), 0);
    if (!binary) values_.assign(cells_.size(), 1);
    for (Index row = 0; row < flows_.size(); ++row) {
      flows_[row] = rows.numbers[row] == no_cell ? Flow{0, 0} : Flow{rows.numbers[row], 1};
    }
    for (const Pair pair : pairs) flows_[pair.source] = {pair.target, pending};
  }

  Matrix boundaries(const Indices& numbers) {
    Indices starts{0}, rows;
    std::vector<Integer> values;
    starts.reserve(d_.width() + 1);
    rows.reserve(d_.entries());
    for (Index cell = 0; cell < d_.width(); ++cell) {
      if (numbers[cell] == no_cell) continue;
      for (const Index face : d_.rows(cell)) {
        if (flows_[face].size == pending) find_flow(face);
      }
      add_flows(cell, 1);
      drain(rows, values);
      starts.push_back(static_cast<Index>(rows.size()));
    }
    work_ += 2 * d_.entries() + Budget::per_stored * (cells_.size() + rows.size());
    return {std::move(starts), std::move(rows), std::move(values)};
  }

  uint64_t checking_work() const { return work_; }

 private:
  static constexpr Index pending = UINT32_MAX;
  struct Flow {
    Index start;  // in `cells_`; while it is pending, the source's target
    Index size;
  };

  void find_flow(Index root) {
    for (stack_.push_back(root); !stack_.empty();) {
      const Index source = stack_.back(), target = flows_[source].start;
      const size_t depth = stack_.size();
      if (flows_[source].size == pending) {
        for (const Index face : d_.rows(target)) {
          if (flows_[face].size == pending && face != source) stack_.push_back(face);
        }
        if (stack_.size() > depth) continue;
        flows_[source] = {static_cast<Index>(cells_.size()), 0};
        add_flows(target, binary ? 1 : -ring_.inverse(pivot(d_, {source, target})).small());
        drain(cells_, values_);
        flows_[source].size = static_cast<Index>(cells_.size()) - flows_[source].start;
      }
      stack_.pop_back();
    }
  }

  void add_flows(Index column, int64_t factor) {
    const auto modulus = static_cast<int64_t>(ring_.modulus());
    for (const auto [face, value] : d_.column(column)) {
      const Flow flow = flows_[face];
      if (touched_.size() < used_ + flow.size) touched_.resize(2 * (used_ + flow.size));
      const int64_t weight = binary ? 1 : value.small() * factor % modulus;
      for (Index i = flow.start; i < flow.start + flow.size; ++i) {
        const Index cell = touched_[used_++] = cells_[i];
        if constexpr (binary) {
          sum_[cell] ^= 1;
        } else {
          sum_[cell] = static_cast<int32_t>((sum_[cell] + weight * values_[i].small()) % modulus);
        }
      }
    }
  }

  void drain(Indices& cells, std::vector<Integer>& values) {
    size_t end = cells.size();
    work_ += used_;
    limits::require(end + used_, limits::entries - 1, "entries in a matrix");
    cells.resize(end + used_);
    for (const Index cell : std::span(touched_.data(), std::exchange(used_, 0))) {
      const int32_t value = std::exchange(sum_[cell], 0);
      cells[end] = cell;
      end += value != 0 ? 1 : 0;
      if (!binary && value != 0) values.push_back(ring_.reduce(value));
    }
    cells.resize(end);
  }

  const Ring& ring_;
  const Matrix& d_;
  std::vector<Flow, Unfilled<Flow>> flows_;  // by row
  Indices cells_;
  std::vector<Integer> values_;
  std::vector<std::conditional_t<binary, int16_t, int32_t>> sum_;
  Indices touched_, stack_;
  size_t used_ = 0;  // of `touched_`
  uint64_t work_ = 0;
};

class MatrixPart : public Part {
 public:
  // The entries of a sweep's d' can cost the checker four stores each.
  MatrixPart(const Ring& ring, Matrix d)
      : ring_(ring), d_(std::move(d)), work_(4 * Budget::per_stored * d_.entries()) {}

  bool is_mirrored() const override { return mirrored_; }
  uint64_t checking_work() const override { return work_; }

  std::vector<Pair> choose(const Layer& lower, const Layer& upper) override {
    pairs_.clear();
    if (d_.entries() == 0) return {};
    const Ranks &rows = (mirrored_ ? upper : lower).ranks, &columns = (mirrored_ ? lower : upper).ranks;
    size_t in_use = 0;
    for (Index cell = 0; cell < d_.width(); ++cell) in_use += d_.rows(cell).empty() ? 0 : 1;
    const auto too_few = [&](size_t factor) { return are_too_few(factor * pairs_.size(), rows.size(), in_use); };

    pairs_ = apparent_pairs(d_, rows, columns, mirrored_);
    if (too_few(4)) pairs_ = chained_pairs(d_, rows, columns, mirrored_);
    if (too_few(4)) {
      Matrix transposed = transpose_of(d_, rows.size());
      // NOLINTNEXTLINE(readability-suspicious-call-argument): the rows of one are the columns of the other
      std::vector<Pair> pairs = chained_pairs(transposed, columns, rows, !mirrored_);
      if (pairs.size() > 2 * pairs_.size()) {
        d_ = std::move(transposed);
        pairs_ = std::move(pairs);
        mirrored_ = !mirrored_;
        work_ += 3 * Budget::per_stored * d_.entries();
      }
    }
    std::vector<Pair> upright = pairs_;
    for (Pair& pair : upright) pair = mirrored_ ? Pair{pair.target, pair.source} : pair;
    return upright;
  }

  void cancel(const Layer& lower, const Layer& upper) override {
    if (d_.entries() == 0) return;
    const Layer &rows = mirrored_ ? upper : lower, &columns = mirrored_ ? lower : upper;
    ring_.modulus() == 2 ? follow_flows<true>(rows, columns) : follow_flows<false>(rows, columns);
  }

  void drop_cycles(Layer& upper) override {
    if (mirrored_) return;
    size_t kept = 0;
    for (size_t cell = 0; cell < d_.width(); ++cell) {
      if (!d_.rows(cell).empty()) upper.ranks[kept++] = upper.ranks[cell];
    }
    upper.ranks.resize(kept);
    if (kept > 0) d_.drop_zero_columns();
    if (kept == 0) d_ = {};
  }

 private:
  template <bool binary>
  void follow_flows(const Layer& rows, const Layer& columns) {
    Flows<binary> flows(ring_, d_, pairs_, rows);
    d_ = flows.boundaries(columns.numbers);
    work_ += flows.checking_work();
  }

  Ring ring_;
  Matrix d_;  // transposed while it is mirrored, and so are the pairs
  uint64_t work_;
  bool mirrored_ = false;
  std::vector<Pair> pairs_;
};

}  // namespace

std::vector<Pair> apparent_pairs(const Matrix& d, const Ranks& rows, const Ranks& columns, bool mirrored) {
  std::vector<uint64_t> earliest(rows.size(), UINT64_MAX);
  Indices latest(d.width());
  for (Index cell = 0; cell < d.width(); ++cell) {
    const uint64_t key = order_key(columns, cell, mirrored);
    uint64_t highest = 0;
    for (const Index face : d.rows(cell)) {
      earliest[face] = std::min(earliest[face], key);
      highest = std::max(highest, order_key(rows, face, mirrored));
    }
    latest[cell] = d.rows(cell).empty() ? no_cell : static_cast<Index>(mirrored ? ~highest : highest);
  }
  std::vector<Pair> pairs;
  for (Index cell = 0; cell < d.width(); ++cell) {
    const Index source = latest[cell];
    if (source != no_cell && earliest[source] == order_key(columns, cell, mirrored)) pairs.push_back({source, cell});
  }
  return pairs;
}

std::unique_ptr<Part> matrix_part(const Ring& ring, Matrix d) {
  return std::make_unique<MatrixPart>(ring, std::move(d));
}

}  // namespace homcert::solver
