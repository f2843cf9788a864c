#include "checker/rules/vector_field.hpp"

#include <algorithm>

#include "common/format/parallel.hpp"

namespace homcert::checker {
namespace {

using Roles = std::vector<std::vector<Role>>;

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
        throw Rejection("field", "its coefficient in its target's boundary is not a unit", k,
                        pair.source);
      }
    }
  }
  return roles;
}

// Kahn's topological sort of the pairs of degree k. Returns the most pairs on one V-path.
size_t sort_along_paths(const ChainComplex& complex, size_t k, const std::vector<Pair>& pairs,
                        std::vector<Pair>& sorted) {
  constexpr Index none = UINT32_MAX;
  struct Node {
    Index target = none;
    Index unsorted_above = 0;
    Index depth = 1;
  };
  std::vector<Node> nodes(complex.cells[k]);
  const auto for_each_below = [&](Pair pair, const auto& visit) {
    for (const auto face : complex.d[k].column(pair.target)) {
      if (face.row != pair.source && nodes[face.row].target != none) visit(face.row);
    }
  };
  for (const Pair pair : pairs) nodes[pair.source].target = pair.target;
  for (const Pair pair : pairs) for_each_below(pair, [&](Index s) { ++nodes[s].unsorted_above; });

  std::vector<Pair> ready;
  for (const Pair pair : pairs) {
    if (nodes[pair.source].unsorted_above == 0) ready.push_back(pair);
  }
  Index longest = 0;
  sorted.reserve(pairs.size());
  while (!ready.empty()) {
    const Pair pair = sorted.emplace_back(ready.back());
    ready.pop_back();
    const Index depth = nodes[pair.source].depth;
    longest = std::max(longest, depth);
    for_each_below(pair, [&](Index source) {
      Node& node = nodes[source];
      node.depth = std::max(node.depth, depth + 1);
      if (--node.unsorted_above == 0) ready.push_back({source, node.target});
    });
  }
  for (const Pair pair : pairs) {
    if (nodes[pair.source].unsorted_above > 0) {
      throw Rejection("nilpotency", "the source lies on or after a closed V-path", k, pair.source);
    }
  }
  return longest;
}

void check_inverse_on_degree(const Context& context, const Matrix& d, const Matrix& h,
                             const Roles& roles, size_t k) {
  Chain difference(context, roles[k].size());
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

Integer incidence(const Matrix& d, Pair pair) {
  for (const auto face : d.column(pair.target)) {
    if (face.row == pair.source) return face.value;
  }
  return 0;
}

AdmissibleField check_admissible(const Context& context, const ChainComplex& complex,
                                 const Field& field, Held& held) {
  AdmissibleField result{check_field(context.ring, complex, field), Field(field.size())};
  held.emplace_back("field");

  std::vector<size_t> longest(field.size());
  run_tasks(field.size(), context.threads, [&](size_t k) {
    longest[k] = sort_along_paths(complex, k, field[k], result.sorted[k]);
  });
  for (const size_t length : longest) result.exponent = std::max(result.exponent, length + 1);
  held.emplace_back("nilpotency");
  return result;
}

void check_inverse(const Context& context, const ChainComplex& complex,
                   const AdmissibleField& field, const std::vector<Matrix>& h, Held& held) {
  run_tasks(h.size(), context.threads, [&](size_t k) {
    check_inverse_on_degree(context, complex.d[k], h[k], field.roles, k);
  });
  held.emplace_back("inverse");
}

}  // namespace homcert::checker
