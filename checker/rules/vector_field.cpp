// Checks `field`, `nilpotency` and `inverse` (spec, sections 6.4 to 6.6).
#include "checker/rules/products.hpp"
#include "checker/rules/rules.hpp"

namespace homcert::checker {
namespace {

void give_role(std::span<Role> roles, size_t degree, const std::vector<Pair>& pairs,
               Index Pair::*end, Role role) {
  for (const Pair& pair : pairs) {
    if (pair.*end >= roles.size()) {
      throw Rejection("field", "there is no such cell", degree, pair.*end);
    }
    if (roles[pair.*end] != Role::critical) {
      throw Rejection("field", "the cell is in two pairs", degree, pair.*end);
    }
    roles[pair.*end] = role;
  }
}

// Each cell is written, and then kept only if it is critical: in noise, a branch would often be
// guessed wrong.
Indices critical_cells(const std::vector<Role>& roles) {
  Indices cells(std::ranges::count(roles, Role::critical));
  for (Index cell = 0, found = 0; found < cells.size(); ++cell) {
    cells[found] = cell;
    found += roles[cell] == Role::critical ? 1 : 0;
  }
  return cells;
}

// The most pairs on one V-path, if each pair is listed after all that it reaches. Then no V-path is
// closed.
std::optional<size_t> longest_path(const Matrix& d, const std::vector<Role>& roles,
                                   const std::vector<Pair>& pairs) {
  // Of the longest V-path from each source that has been passed; else 0.
  std::vector<Index> length(roles.size());
  Index longest = 0;
  for (const Pair pair : pairs) {
    Index onward = 0, waiting = 0;
    for (const Index face : d.rows(pair.target)) {
      onward = std::max(onward, length[face]);
      // The sources, not yet passed. In a mirrored degree they have the role `target`, so ask for
      // this one's role.
      waiting += Index{roles[face] == roles[pair.source]} & Index{length[face] == 0};
    }
    if (waiting != 1) return {};  // the pair's own source is always one
    length[pair.source] = onward + 1;
    longest = std::max(longest, onward + 1);
  }
  return longest;
}

// Lists the pairs in that order, by depth-first search. A source stays on the stack while all that
// it reaches is listed, and is then listed itself. It may have been pushed more than once: the
// other copies find it settled.
std::vector<Pair> sorted_along_paths(const Matrix& d, size_t cells, const std::vector<Pair>& pairs,
                                     size_t k) {
  enum class State : uint8_t { settled, unseen, on_path };
  std::vector<State> state(cells, State::settled);
  Indices target(cells), stack;
  for (const Pair pair : pairs) {
    state[pair.source] = State::unseen;
    target[pair.source] = pair.target;
  }
  std::vector<Pair> sorted;
  sorted.reserve(pairs.size());
  for (const Pair root : pairs) {
    for (stack.push_back(root.source); !stack.empty();) {
      const Index source = stack.back();
      if (state[source] == State::unseen) {
        state[source] = State::on_path;
        for (const Index face : d.rows(target[source])) {
          if (state[face] == State::unseen) stack.push_back(face);
          if (state[face] == State::on_path && face != source) {
            throw Rejection("nilpotency", "the cell lies on a closed V-path", k, source);
          }
        }
      } else {
        if (state[source] == State::on_path) sorted.push_back({source, target[source]});
        state[source] = State::settled;
        stack.pop_back();
      }
    }
  }
  return sorted;
}

}  // namespace

void check_matching(VectorField& field, size_t k, size_t cells) {
  std::vector<Role>& roles = field.roles[k] = std::vector<Role>(cells, Role::critical);
  if (k > 0) give_role(roles, k, field.pairs[k - 1], &Pair::target, Role::target);
  if (k < field.pairs.size()) give_role(roles, k, field.pairs[k], &Pair::source, Role::source);
  field.critical[k] = critical_cells(roles);
}

size_t check_admissible(const Ring& ring, const Matrix& d, VectorField& field, size_t k) {
  const size_t rows = field.rows(k);
  std::vector<Pair>& pairs = field.pairs[k];
  for (Pair& pair : pairs) {
    const Index cell = pair.source;
    if (rows != k) {
      std::swap(pair.source, pair.target);  // for good, so call this once for each degree
    }
    if (ring.is_unit(incidence(d, pair))) continue;
    throw Rejection("field", "its coefficient in its target's boundary is not a unit", k, cell);
  }
  // Pairs usually come in order. If they do not, the search only proposes one, and the same test
  // judges it.
  if (const std::optional<size_t> length = longest_path(d, field.roles[rows], pairs)) {
    return *length;
  }
  pairs = sorted_along_paths(d, field.roles[rows].size(), pairs, rows);
  return longest_path(d, field.roles[rows], pairs).value();
}

void check_inverse(const Context& context, const Matrix& d, const Matrix& h, const Roles& roles,
                   size_t k) {
  const auto is_source = [&role = roles[k]](Index cell) { return role[cell] == Role::source; };
  for (Index cell = 0; cell < roles[k].size(); ++cell) {
    for (const Index row : h.rows(cell)) {
      if (!is_source(cell) || roles[k + 1][row] != Role::target) {
        throw Rejection("inverse", "h must map sources to targets, and all else to zero", k, cell);
      }
    }
  }
  // d₂₁ is d in the rows of the sources.
  const MatrixEquation equation{
      "inverse", {{&d, &h}}, Equals::identity, roles[k].size(), roles[k].size()};
  multiply_out(context, equation, is_source, [k](Index row, Index cell) {
    throw Rejection("inverse", "d21 h differs from id in row " + std::to_string(row), k, cell);
  });
}

}  // namespace homcert::checker
