// On a grid, degree 0 is a graph, and the top degree is one when transposed. Then a field is a
// forest, and the flow sends each node to its root: no coefficient is needed, in any ring.
#include "solver/homology/persistence/part.hpp"

#include <numeric>

namespace homcert::solver {
namespace {

class GraphPart : public Part {
 public:
  GraphPart(Graph graph, bool mirrored)
      : graph_(std::move(graph)), mirrored_(mirrored), flip_(mirrored ? ~Index{0} : 0) {}

  bool is_mirrored() const override { return mirrored_; }

  std::vector<Pair> choose(const Layer& lower, const Layer& upper) override {
    const Ranks& nodes = (mirrored_ ? upper : lower).ranks;
    if (!graph_.empty()) take_graph(nodes, (mirrored_ ? lower : upper).ranks);
    if (edges_.empty()) return {};
    if (!sorted_ && are_too_few(choose_apparent(), outside_, edges_.size())) {
      std::ranges::sort(edges_, {}, [&](const Edge& edge) { return uint64_t{edge.rank} << 32 | (edge.cell ^ flip_); });
      sorted_ = true;
    }
    if (sorted_) choose_chains();
    return find_roots();
  }

  void cancel(const Layer& lower, const Layer& upper) override {
    if (edges_.empty()) return;
    const Layer &nodes = mirrored_ ? upper : lower, &cells = mirrored_ ? lower : upper;
    const Index old_outside = outside_;
    start_edges(nodes.ranks);
    for (Index& root : roots_) root = root == old_outside ? outside_ : nodes.numbers[root];
    size_t kept = 0;
    for (const Edge edge : edges_) {
      const Edge moved{roots_[edge.late], roots_[edge.early], cells.numbers[edge.cell], edge.rank};
      edges_[kept] = moved;
      kept += static_cast<size_t>(moved.cell != no_cell) & static_cast<size_t>(moved.late != moved.early);
    }
    edges_.resize(kept);
    orient_edges();
  }

  void drop_cycles(Layer& upper) override {
    if (mirrored_) return;
    Indices& numbers = upper.numbers;
    numbers.assign(upper.ranks.size(), no_cell);
    for (const Edge& edge : edges_) numbers[edge.cell] = 0;
    Index kept = 0;
    for (size_t cell = 0; cell < numbers.size(); ++cell) {
      upper.ranks[kept] = upper.ranks[cell];
      kept += std::exchange(numbers[cell], kept) == no_cell ? 0 : 1;
    }
    upper.ranks.resize(kept);
    for (Edge& edge : edges_) edge.cell = numbers[edge.cell];
  }

 private:
  struct Edge {
    Index late, early;  // its ends, by their order
    Index cell;
    Rank rank;  // reversed in a mirrored part, like those in `heights_`
  };

  // The node after the last stands for all that is outside the grid. It comes before all others.
  void start_edges(const Ranks& nodes) {
    outside_ = static_cast<Index>(nodes.size());
    heights_.resize(nodes.size() + 1);
    std::ranges::transform(nodes, heights_.begin(), [flip = flip_](Rank rank) { return rank ^ flip; });
    heights_.back() = 0;
  }

  void take_graph(const Ranks& nodes, const Ranks& cells) {
    start_edges(nodes);
    edges_.resize(graph_.size());
    size_t kept = 0;
    for (Index cell = 0; cell < graph_.size(); ++cell) {
      const Edge edge{std::min(graph_[cell][0], outside_), std::min(graph_[cell][1], outside_), cell,
                      cells[cell] ^ flip_};
      edges_[kept] = edge;
      kept += edge.late != edge.early ? 1 : 0;
    }
    edges_.resize(kept);
    graph_ = Graph();
    orient_edges();
  }

  void orient_edges() {
    const auto key = [&, flip = flip_](Index node) { return uint64_t{heights_[node]} << 32 | (node ^ flip); };
    for (Edge& edge : edges_) {
      const Index swap = (edge.late ^ edge.early) & -static_cast<Index>(key(edge.late) < key(edge.early));
      edge.late ^= swap;
      edge.early ^= swap;
    }
  }

  // Sets `chosen_`: a node is paired with its earliest edge, if it is that edge's late end.
  size_t choose_apparent() {
    earliest_.assign(outside_ + 1, UINT64_MAX);
    for (Index i = 0, flip = flip_; i < edges_.size(); ++i) {
      const uint64_t key = uint64_t{edges_[i].rank} << 32 | (i ^ flip) << 1;
      earliest_[edges_[i].late] = std::min(earliest_[edges_[i].late], key);
      earliest_[edges_[i].early] = std::min(earliest_[edges_[i].early], key | 1);
    }
    chosen_.resize(outside_ + 1);
    size_t count = 0;
    const Index flip = flip_;
    for (size_t node = 0; node < chosen_.size(); ++node) {
      const auto code = static_cast<Index>(earliest_[node]);
      chosen_[node] = (code ^ flip) >> 1 | -(code & 1);
      count += 1 - (code & 1);
    }
    return count;
  }

  // In the order of the edges, each takes its late end unless a V-path from an earlier, critical edge reaches that.
  void choose_chains() {
    chosen_.assign(outside_ + 1, no_cell);
    reached_.assign(outside_ + 1, 0);
    for (Index i = 0; i < edges_.size(); ++i) {
      const Edge edge = edges_[i];
      if (chosen_[edge.late] == no_cell && reached_[edge.late] == 0) {
        chosen_[edge.late] = i;
        continue;
      }
      for (Index node : {edge.late, edge.early}) {
        while (std::exchange(reached_[node], 1) == 0 && chosen_[node] != no_cell) node = edges_[chosen_[node]].early;
      }
    }
  }

  // Lists each pair after those on its V-path, which spares the checker its search.
  std::vector<Pair> find_roots() {
    roots_.resize(outside_ + 1);
    waiting_.resize(outside_ + 1);
    size_t left = 0;
    for (Index node = 0, last = outside_; node <= last; ++node) {
      const Index is_root = chosen_[node] == no_cell ? 1 : 0;
      roots_[node] = node | (is_root - 1);
      waiting_[left] = chosen_[node];
      left += 1 - is_root;
    }
    std::vector<Pair> pairs(left + 1);
    Pair* next = pairs.data();
    // Most paths are short. Passes to and fro settle those, with no branch that could be guessed wrong.
    for (size_t before = SIZE_MAX; left < before - before / 8;) {
      before = std::exchange(left, 0);
      for (const Index i : std::span(waiting_.data(), before)) {
        const Edge edge = edges_[i];
        const size_t settled = (roots_[edge.late] = roots_[edge.early]) != no_cell ? 1 : 0;
        *next = pair_of(edge);
        next += settled;
        waiting_[left] = i;
        left += 1 - settled;
      }
      std::reverse(waiting_.data(), waiting_.data() + left);
    }
    Indices path;
    for (const Index i : std::span(waiting_.data(), left)) {
      Index node = edges_[i].late;
      for (; roots_[node] == no_cell; node = edges_[chosen_[node]].early) path.push_back(node);
      for (; !path.empty(); path.pop_back()) {
        roots_[path.back()] = roots_[node];
        *next++ = pair_of(edges_[chosen_[path.back()]]);
      }
    }
    pairs.pop_back();
    return pairs;
  }

  Pair pair_of(const Edge& edge) const { return mirrored_ ? Pair{edge.cell, edge.late} : Pair{edge.late, edge.cell}; }

  Graph graph_;  // until the first step
  bool mirrored_;
  Index flip_;
  std::vector<Edge, Unfilled<Edge>> edges_;  // without loops; by number, or once `sorted_` by order
  bool sorted_ = false;
  Index outside_ = 0;
  // By node:
  Ranks heights_;
  std::vector<uint64_t, Unfilled<uint64_t>> earliest_;
  Indices chosen_, roots_, reached_, waiting_;
};

}  // namespace

std::unique_ptr<Part> graph_part(Graph graph, bool mirrored) {
  return std::make_unique<GraphPart>(std::move(graph), mirrored);
}

}  // namespace homcert::solver
