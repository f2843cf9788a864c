// Checks `field`, `nilpotency` and `inverse` (spec, sections 6.4 to 6.6).
#include "checker/rules/rules.hpp"

namespace homcert::checker {
namespace {

void give_role(Roles& roles, size_t degree, Index cell, Role role) {
  if (cell >= roles[degree].size()) throw Rejection("field", "there is no such cell", degree, cell);
  if (roles[degree][cell] != Role::critical) {
    throw Rejection("field", "the cell is in two pairs", degree, cell);
  }
  roles[degree][cell] = role;
}

Roles check_field(const Ring& ring, const ChainComplex& complex, const Field& field) {
  if (field.size() != complex.d.size()) {
    throw Rejection("shape", "the field must have " + std::to_string(complex.d.size()) + " lists");
  }
  Roles roles;
  for (const uint64_t count : complex.cells) roles.emplace_back(count, Role::critical);
  for (size_t k = 0; k < field.size(); ++k) {
    for (const Pair pair : field[k]) {
      give_role(roles, k, pair.source, Role::source);
      give_role(roles, k + 1, pair.target, Role::target);
      if (!ring.is_unit(incidence(complex.d[k], pair))) {
        throw Rejection("field", "its coefficient in its target's boundary is not a unit", k, pair.source);
      }
    }
  }
  return roles;
}

// A topological sort of the pairs of degree k, by depth-first search. It runs straight through a
// field that is listed in such an order already. Returns the most pairs on one V-path.
size_t sort_along_paths(const ChainComplex& complex, size_t k, const std::vector<Pair>& pairs,
                        std::vector<Pair>& sorted) {
  // A cell's depth is the most pairs on a V-path from it, and so 0 unless it is a source.
  constexpr Index unseen = UINT32_MAX, on_path = UINT32_MAX - 1;
  std::vector<Index> depth(complex.cells[k]), target(complex.cells[k]), stack;
  for (const Pair pair : pairs) {
    depth[pair.source] = unseen;
    target[pair.source] = pair.target;
  }
  Index longest = 0;
  sorted.reserve(pairs.size());
  for (const Pair root : pairs) {
    for (stack.push_back(root.source); !stack.empty();) {
      const Index source = stack.back();
      if (depth[source] < on_path) {
        stack.pop_back();
        continue;
      }
      depth[source] = on_path;
      Index deepest = 0;
      for (const auto face : complex.d[k].column(target[source])) {
        if (face.row == source) continue;
        if (depth[face.row] == on_path) {
          throw Rejection("nilpotency", "the source lies on a closed V-path", k, source);
        }
        if (depth[face.row] == unseen) stack.push_back(face.row);
        deepest = std::max(deepest, depth[face.row]);
      }
      if (deepest == unseen) continue;  // it comes up again once those faces are sorted
      depth[source] = deepest + 1;
      longest = std::max(longest, depth[source]);
      sorted.push_back({source, target[source]});
    }
  }
  return longest;
}

void check_inverse_on_degree(const Context& context, const Matrix& d, const Matrix& h, const Roles& roles, size_t k) {
  Chain difference(context, roles[k].size());
  difference.prepay(d, h);
  for (Index cell = 0; cell < roles[k].size(); ++cell) {
    const bool is_source = roles[k][cell] == Role::source;
    for (const auto entry : h.column(cell)) {
      if (!is_source || roles[k + 1][entry.row] != Role::target) {
        throw Rejection("inverse", "h must map sources to targets, and all else to zero", k, cell);
      }
      difference.add(d.column(entry.row), entry.value);
    }
    if (is_source) difference.add(cell, -1, 1);
    difference.drain([&](Index row, const Integer& /*coefficient*/) {
      if (roles[k][row] == Role::source) {
        throw Rejection("inverse", "d21 h differs from id in row " + std::to_string(row), k, cell);
      }
    });
  }
  difference.pay();
}

}  // namespace

AdmissibleField check_admissible(const Context& context, const ChainComplex& complex, const Field& field, Held& held) {
  AdmissibleField result{check_field(context.ring, complex, field), Field(field.size())};
  held.emplace_back("field");

  std::vector<size_t> longest(field.size());
  run_tasks(field.size(), context.threads,
            [&](size_t k) { longest[k] = sort_along_paths(complex, k, field[k], result.sorted[k]); });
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
