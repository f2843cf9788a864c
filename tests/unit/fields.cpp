// Vector fields: the published examples, and compact steps against explicit ones.
#include <doctest/doctest.h>

#include <algorithm>

#include "checker/complexes/complexes.hpp"
#include "checker/rules/rules.hpp"
#include "common/io/blank_mask.hpp"
#include "solver/homology/algebra/morse.hpp"
#include "solver/homology/complexes/first_complex.hpp"
#include "solver/homology/complexes/grid.hpp"
#include "solver/homology/fields/fields.hpp"
#include "solver/homology/fields/order.hpp"
#include "solver/homology/fields/scan.hpp"
#include "tests/unit/oracles.hpp"

namespace {

using namespace homcert;

ChainComplex from_rows(const oracle::Dense& rows) {
  ChainComplex complex{{rows.size(), rows[0].size()}, std::vector<Matrix>(1)};
  for (size_t column = 0; column < rows[0].size(); ++column) {
    for (Index row = 0; row < rows.size(); ++row) {
      if (rows[row][column] != 0) complex.d[0].add(row, rows[row][column]);
    }
    complex.d[0].end_column();
  }
  return complex;
}

// The checker's rules, without a certificate around them.
struct Rules {
  explicit Rules(uint64_t modulus) : context{{checker::Ring(modulus), budget}, 1} {}

  ChainComplex admitted(ChainComplex complex) const {
    checker::admit_complex(context.ring, complex);
    return complex;
  }

  std::string failure(const ChainComplex& complex, const Field& field) {
    try {
      derive(complex, field);
      return "none";
    } catch (const Rejection& rejection) {
      return rejection.check;
    }
  }

  ChainComplex derive(const ChainComplex& given, const Field& field) {
    checker::FilteredComplex filtered{admitted(given)};
    Step step{.kind = StepKind::compact, .field = field};
    checker::cancel_pairs(context, filtered, step, false, held);
    return filtered.complex;
  }

  // Whether the checker can take the pairs as they are listed.
  bool in_order(const ChainComplex& complex, const Field& listed) const {
    const size_t degrees = complex.cells.size();
    checker::VectorField field{checker::Roles(degrees), listed, 0, std::vector<Indices>(degrees)};
    for (size_t k = 0; k < degrees; ++k) checker::check_matching(field, k, complex.cells[k]);
    for (size_t k = 0; k < complex.d.size(); ++k) checker::check_admissible(context.ring, complex.d[k], field, k);
    return field.pairs == listed;
  }

  ChainComplex swept(const Mask& mask, Connectivity connectivity) {
    return checker::run_complex(context, mask, connectivity, whole).complex;
  }

  Cells whole;
  Budget budget;
  checker::Threaded context;
  checker::Held held;
};

void require_equal(const ChainComplex& a, const ChainComplex& b, int64_t p) {
  REQUIRE(a.cells == b.cells);
  for (size_t k = 0; k < a.d.size(); ++k) CHECK(oracle::dense(a, k, p) == oracle::dense(b, k, p));
}

ChainComplex random_complex(std::mt19937& random, const solver::Ring& ring) {
  if (random() % 3 == 0) {
    oracle::Dense rows(1 + random() % 7, std::vector<int64_t>(1 + random() % 7));
    for (auto& row : rows) std::ranges::generate(row, [&] { return static_cast<int64_t>(random() % 7) / 2 - 1; });
    return solver::first_complex(ring, {ComplexKind::matrices, from_rows(rows)});
  }
  Subject subject{ComplexKind::simplicial};
  for (int facet = 0; facet < 9; ++facet) {
    for (Index vertex = 0; vertex < 7; ++vertex) {
      if (random() % 5 < 2 || vertex == static_cast<Index>(facet % 7)) subject.facets.add(vertex, 1);
    }
    subject.facets.end_column();
  }
  return solver::first_complex(ring, subject);
}

// A random matching on unit entries, which may well have cycles.
Field random_matching(std::mt19937& random, const solver::Ring& ring, const ChainComplex& complex) {
  Field field(complex.d.size());
  std::vector<std::vector<bool>> paired;
  for (const uint64_t count : complex.cells) paired.emplace_back(count);
  for (auto tries = random() % 60; tries > 0 && !field.empty(); --tries) {
    const size_t k = random() % field.size();
    const auto target = static_cast<Index>(random() % complex.cells[k + 1]);
    for (const auto face : complex.d[k].column(target)) {
      if (paired[k][face.row] || paired[k + 1][target] || !ring.is_unit(face.value) || random() % 2 == 0) continue;
      paired[k][face.row] = paired[k + 1][target] = true;
      field[k].push_back({face.row, target});
    }
  }
  return field;
}

// By the transitive closure.
bool has_cycle(const ChainComplex& complex, const Field& field) {
  for (size_t k = 0; k < field.size(); ++k) {
    const oracle::Dense d = oracle::dense(complex, k, 0);
    const size_t size = field[k].size();
    std::vector<std::vector<bool>> above(size, std::vector<bool>(size));
    for (size_t i = 0; i < size; ++i) {
      for (size_t j = 0; j < size; ++j) above[i][j] = i != j && d[field[k][j].source][field[k][i].target] != 0;
    }
    for (size_t via = 0; via < size; ++via) {
      for (size_t i = 0; i < size; ++i) {
        for (size_t j = 0; j < size; ++j) above[i][j] = above[i][j] || (above[i][via] && above[via][j]);
        if (above[i][i]) return true;
      }
    }
  }
  return false;
}

}  // namespace

TEST_CASE("Romero-Sergeraert gives the published pairs, sorted by longest path") {
  const solver::Ring ring(2);
  const auto pairs = [&](const oracle::Dense& rows) {
    return solver::romero_sergeraert_field(ring, from_rows(rows))[0];
  };
  CHECK(pairs({{1, 1, 0, 0}, {1, 1, 1, 0}, {0, 0, 1, 1}, {0, 1, 1, 0}}) == std::vector<Pair>{{0, 0}, {1, 2}, {2, 3}});
  // Here row 1 leads to row 0, and row 0 to row 2.
  CHECK(pairs({{1, 0, 1, 1}, {0, 0, 1, 0}, {1, 1, 0, 1}}) == std::vector<Pair>{{1, 2}, {0, 0}, {2, 1}});
}

TEST_CASE("Romero-Sergeraert follows its definition, and its block is triangular") {
  std::mt19937 random(5);
  const solver::Ring ring(0);
  for (int round = 0; round < 200; ++round) {
    oracle::Dense rows(1 + random() % 8, std::vector<int64_t>(1 + random() % 8));
    for (auto& row : rows) std::ranges::generate(row, [&] { return random() % 2 * (1 + random() % 5 / 4); });
    const ChainComplex complex = from_rows(rows);
    Field expected(1);
    for (Index row = 0; row < rows.size(); ++row) {
      for (Index column = 0; column < rows[0].size(); ++column) {
        if (rows[row][column] != 1 || std::ranges::count(expected[0], column, &Pair::target) > 0) continue;
        expected[0].push_back({row, column});
        if (!has_cycle(complex, expected)) break;
        expected[0].pop_back();
      }
    }
    const std::vector<Pair> found = solver::romero_sergeraert_field(ring, complex)[0];
    CHECK(std::is_permutation(found.begin(), found.end(), expected[0].begin(), expected[0].end()));
    for (size_t i = 0; i < found.size(); ++i) {
      for (size_t j = i + 1; j < found.size(); ++j) CHECK(rows[found[i].source][found[j].target] == 0);
    }
  }
}

TEST_CASE("on a random field, the checker's d' is that of an explicit step that multiplies out") {
  std::mt19937 random(6);
  int cyclic = 0, admissible = 0;
  for (int round = 0; round < 400; ++round) {
    CAPTURE(round);
    const int64_t p = std::array<int64_t, 4>{2, 5, 0, 2147483647}[round % 4];
    const solver::Ring ring(p);
    const ChainComplex complex = random_complex(random, ring);
    const Field field = random_matching(random, ring, complex);
    Rules rules(p);
    if (has_cycle(complex, field)) {
      CHECK(rules.failure(complex, field) == "nilpotency");
      CHECK_THROWS_AS(solver::sorted_by_longest_path(ring, complex, field), Rejection);
      ++cyclic;
      continue;
    }
    ++admissible;
    const Field sorted = solver::sorted_by_longest_path(ring, complex, field);
    Step step = solver::explicit_step(ring, complex, sorted).value();
    require_equal(rules.derive(complex, field), step.result, p);
    require_equal(solver::reduced_complex(ring, complex, sorted), step.result, p);
    checker::admit_maps(rules.context.ring, complex.cells, step);
    const ChainComplex before = rules.admitted(complex);
    CHECK_NOTHROW(checker::check_identities(rules.context, checker::identities_of_reduction(before, step), rules.held));
  }
  CHECK(cyclic > 40);
  CHECK(admissible > 100);
}

TEST_CASE("the sweep gives what its pairs give when they are listed and checked") {
  std::mt19937 random(7);
  for (int round = 0; round < 100; ++round) {
    const int64_t p = round % 3 == 0 ? 2 : 0;
    const Mask mask = round % 2 == 0 ? oracle::random_mask(random, {1 + random() % 4, 1 + random() % 70})
                                     : oracle::random_mask(random, {1 + random() % 3, 3, 1 + random() % 6});
    const Connectivity connectivity = round % 4 < 2 ? Connectivity::full : Connectivity::face;
    Rules rules(p);
    const ChainComplex swept = rules.swept(mask, connectivity);
    const ChainComplex complex = checker::cubical_complex(rules.context, mask, connectivity);
    const solver::Grid grid(mask, connectivity);
    require_equal(complex, grid.complex(solver::Ring(p)), p);
    CHECK(rules.whole == complex.cells);
    require_equal(swept, grid.swept(solver::Ring(p)), p);
    require_equal(swept, rules.derive(complex, grid.sweep()), p);
  }
}

TEST_CASE("the scan finds the complex that the checker derives from its pairs") {
  std::mt19937 random(8);
  for (int round = 0; round < 96; ++round) {
    CAPTURE(round);
    const int64_t p = std::array<int64_t, 3>{2, 3, 0}[round % 3];
    // The last shape is deep enough for flows to grow past their bound.
    const std::array<std::vector<size_t>, 4> shapes{{{1 + random() % 9, 60 + random() % 10},
                                                     {1 + random() % 3, 1 + random() % 3, 60 + random() % 10},
                                                     {1 + random() % 6, 1 + random() % 6, 1 + random() % 6},
                                                     {30, 12, 12}}};
    const Mask mask = oracle::random_mask(random, shapes[round % 4]);
    const Connectivity connectivity = round % 8 < 4 ? Connectivity::full : Connectivity::face;
    Rules rules(p);
    const ChainComplex swept = rules.swept(mask, connectivity);
    solver::RunLayers layers(mask, connectivity);
    CHECK(layers.cells() == swept.cells);
    const solver::Scanned scanned = solver::scan(solver::Ring(p), layers);
    require_equal(rules.derive(swept, scanned.field), scanned.result, p);
    // Pairs in this order spare the checker a sort and a copy.
    CHECK(rules.in_order(swept, scanned.field));
  }
}

TEST_CASE("the short sweep is admissible as it is listed, and keeps its bound") {
  std::mt19937 random(9);
  for (int round = 0; round < 60; ++round) {
    CAPTURE(round);
    Mask mask =
        oracle::random_mask(random, round % 2 == 0 ? std::vector<size_t>{3, 70} : std::vector<size_t>{2, 3, 20});
    mask.row(1)[0] |= 0xFFFFF;  // a run of several stretches
    const solver::Grid grid(mask, round % 4 < 2 ? Connectivity::full : Connectivity::face);
    const auto longest = static_cast<Index>(1 + round % 5);
    Step step{.kind = StepKind::compact, .field = grid.short_sweep(longest)};
    for (std::vector<Pair>& pairs : *step.field) std::ranges::reverse(pairs);
    Rules rules(2);
    checker::FilteredComplex filtered{grid.complex(solver::Ring(2))};
    CHECK(rules.in_order(filtered.complex, *step.field));
    CHECK(checker::cancel_pairs(rules.context, filtered, step, false, rules.held) == longest + 1);
  }
}

TEST_CASE("a spanning forest leaves the homology of a graph, and is found for nothing else") {
  std::mt19937 random(10);
  for (int round = 0; round < 90; ++round) {
    CAPTURE(round);
    const int64_t p = std::array<int64_t, 3>{2, 3, 0}[round % 3];
    const solver::Ring ring(p);
    oracle::Dense rows(2 + random() % 12, std::vector<int64_t>(1 + random() % 14));
    for (size_t edge = 0; edge < rows[0].size(); ++edge) {
      ++rows[random() % rows.size()][edge];
      --rows[random() % rows.size()][edge];  // perhaps a loop
    }
    const ChainComplex graph = solver::first_complex(ring, {ComplexKind::matrices, from_rows(rows)});
    const ChainComplex left = Rules(p).derive(graph, solver::spanning_forest_field(ring, graph).value());
    CHECK(left.d[0].entries() == 0);
    CHECK(left.cells == oracle::betti_by_rank(graph, p == 2 ? 2 : 3));
  }
  const auto is_graph = [](uint64_t p, const oracle::Dense& rows) {
    const solver::Ring ring(p);
    return solver::spanning_forest_field(ring, solver::first_complex(ring, {ComplexKind::matrices, from_rows(rows)}))
        .has_value();
  };
  CHECK(is_graph(2, {{1}, {1}}));
  CHECK(is_graph(5, {{2}, {-2}}));
  CHECK_FALSE(is_graph(3, {{1}, {1}}));
  CHECK_FALSE(is_graph(0, {{2}, {-2}}));
  CHECK_FALSE(is_graph(2, {{1}, {0}}));
  CHECK_FALSE(is_graph(2, {{1}, {1}, {1}}));
}

TEST_CASE("cyclic, overlapping and off-grid fields on one pixel are rejected") {
  Mask mask = blank_mask({1, 1});
  mask.set(0, 0);
  // 0 -2- 1     Vertices at the corners,
  // 0     1     and edges between them.
  // 2 -3- 3
  const ChainComplex square = solver::Grid(mask, Connectivity::full).complex(solver::Ring(2));
  Rules rules(2);
  CHECK(rules.failure(square, {{{0, 2}, {1, 1}, {3, 3}}, {{0, 0}}}) == "none");
  CHECK(rules.failure(square, {{{0, 2}, {1, 1}, {3, 3}, {2, 0}}, {}}) == "nilpotency");
  CHECK(rules.failure(square, {{{0, 2}, {1, 2}}, {}}) == "field");
  CHECK(rules.failure(square, {{{0, 2}, {0, 0}}, {}}) == "field");
  CHECK(rules.failure(square, {{{0, 2}}, {{2, 0}}}) == "field");
  CHECK(rules.failure(square, {{{0, 3}}, {}}) == "field");
  CHECK(rules.failure(square, {{{4, 0}}, {}}) == "field");
  CHECK(rules.failure(square, {{}, {{0, 1}}}) == "field");
}

TEST_CASE("a V-path of half a million cells needs no recursion") {
  constexpr Index length = 500'000;
  ChainComplex circle{{length, length}, std::vector<Matrix>(1)};
  Field field(1);
  for (Index edge = 0; edge < length; ++edge) {
    circle.d[0].add(edge + 1 < length ? edge : 0, 1);
    circle.d[0].add(edge + 1 < length ? edge + 1 : edge, 1);
    circle.d[0].end_column();
    if (edge + 1 < length) field[0].push_back({edge, edge});
  }
  CHECK(Rules(2).derive(circle, field).cells == Cells{1, 1});
  CHECK(solver::sorted_by_longest_path(solver::Ring(2), circle, field) == field);
}
