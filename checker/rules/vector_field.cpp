// Checks `field`, `nilpotency` and `inverse` (spec, sections 6.4 to 6.6).
#include "checker/rules/products.hpp"
#include "checker/rules/rules.hpp"

namespace homcert::checker {
namespace {

inline void give_role(std::vector<Role>& roles, size_t degree, Index cell, Role role) {
  if (cell >= roles.size()) throw Rejection("field", "there is no such cell", degree, cell);
  if (roles[cell] != Role::critical) throw Rejection("field", "the cell is in two pairs", degree, cell);
  roles[cell] = role;
}

// Each cell is written, and then kept only if it is critical: in noise, a branch would often be guessed wrong.
Indices critical_cells(const std::vector<Role>& roles) {
  Indices cells(std::ranges::count(roles, Role::critical));
  for (Index cell = 0, found = 0; found < cells.size(); ++cell) {
    cells[found] = cell;
    found += roles[cell] == Role::critical ? 1 : 0;
  }
  return cells;
}

AdmissibleField check_field(const Context& context, const ChainComplex& complex, Field pairs, Degrees mirrored) {
  if (pairs.size() != complex.d.size()) {
    throw Rejection("shape", "the field must have " + std::to_string(complex.d.size()) + " lists");
  }
  AdmissibleField field{{}, std::move(pairs), mirrored};
  for (const uint64_t count : complex.cells) field.roles.emplace_back(count, Role::critical);
  for (size_t k = 0; k < complex.d.size(); ++k) {
    for (const Pair pair : field.sorted[k]) give_role(field.roles[k], k, pair.source, Role::source);
    for (const Pair pair : field.sorted[k]) give_role(field.roles[k + 1], k + 1, pair.target, Role::target);
  }
  run_tasks(complex.d.size(), context.threads, [&](size_t k) {
    for (Pair& pair : field.sorted[k]) {
      if (field.rows(k) != k) std::swap(pair.source, pair.target);
      if (context.ring.is_unit(incidence(complex.d[k], pair))) continue;
      throw Rejection("field", "its coefficient in its target's boundary is not a unit", k,
                      field.rows(k) == k ? pair.source : pair.target);
    }
  });
  for (const std::vector<Role>& roles : field.roles) field.critical.push_back(critical_cells(roles));
  return field;
}

// The most pairs on one V-path, if each pair is listed after all that it reaches. Then no V-path is closed.
std::optional<size_t> longest_path(const Matrix& d, const std::vector<Role>& roles, const std::vector<Pair>& pairs) {
  std::vector<Index> length(roles.size());  // of the longest V-path from each source that has been passed; else 0
  Index longest = 0;
  for (const Pair pair : pairs) {
    Index onward = 0, waiting = 0;
    for (const Index face : d.rows(pair.target)) {
      onward = std::max(onward, length[face]);
      waiting += Index{roles[face] == roles[pair.source]} & Index{length[face] == 0};
    }
    if (waiting != 1) return {};  // the pair's own source is always one
    length[pair.source] = onward + 1;
    longest = std::max(longest, onward + 1);
  }
  return longest;
}

// Lists the pairs in that order, by depth-first search.
std::vector<Pair> sorted_along_paths(const Matrix& d, size_t cells, const std::vector<Pair>& pairs, size_t k) {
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

void check_inverse_on_degree(const Context& context, const Matrix& d, const Matrix& h, const Roles& roles, size_t k) {
  const auto is_source = [&role = roles[k]](Index cell) { return role[cell] == Role::source; };
  for (Index cell = 0; cell < roles[k].size(); ++cell) {
    for (const Index row : h.rows(cell)) {
      if (!is_source(cell) || roles[k + 1][row] != Role::target) {
        throw Rejection("inverse", "h must map sources to targets, and all else to zero", k, cell);
      }
    }
  }
  // d₂₁ is d in the rows of the sources.
  const Equation<Matrix> equation{"inverse", {{&d, &h}}, Equals::identity, roles[k].size(), roles[k].size()};
  multiply_out(context, equation, is_source, [k](Index row, Index cell) {
    throw Rejection("inverse", "d21 h differs from id in row " + std::to_string(row), k, cell);
  });
}

}  // namespace

AdmissibleField check_admissible(const Context& context, const ChainComplex& complex, Field field, Held& held,
                                 Degrees mirrored) {
  AdmissibleField result = check_field(context, complex, std::move(field), mirrored);
  held.emplace_back("field");

  std::vector<size_t> longest(result.sorted.size());
  run_tasks(longest.size(), context.threads, [&](size_t k) {
    std::vector<Pair>& pairs = result.sorted[k];
    std::optional<size_t> length = longest_path(complex.d[k], result.roles[result.rows(k)], pairs);
    if (!length) {
      pairs = sorted_along_paths(complex.d[k], complex.cells[result.rows(k)], pairs, result.rows(k));
      length = longest_path(complex.d[k], result.roles[result.rows(k)], pairs);
    }
    longest[k] = length.value();
  });
  for (const size_t length : longest) result.exponent = std::max(result.exponent, length + 1);
  held.emplace_back("nilpotency");
  return result;
}

void check_inverse(const Context& context, const ChainComplex& complex, const AdmissibleField& field,
                   const std::vector<Matrix>& h, Held& held) {
  run_tasks(h.size(), context.threads,
            [&](size_t k) { check_inverse_on_degree(context, complex.d[k], h[k], field.roles, k); });
  held.emplace_back("inverse");
}

}  // namespace homcert::checker
