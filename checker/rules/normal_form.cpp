// Checks `normal form` and `claim` (spec, sections 6.9 and 6.10).
#include "checker/rules/rules.hpp"

namespace homcert::checker {
namespace {

// The absolute values of the entries of d[k], ascending.
std::vector<Integer> invariant_factors(const Context& context, const Matrix& d, size_t k) {
  std::vector<std::pair<mpz_class, size_t>> factors;  // each with its column
  std::vector<bool> row_taken(d.height());
  for (size_t cell = 0; cell < d.width(); ++cell) {
    const auto require = [&](bool holds, const char* otherwise) {
      if (!holds) throw Rejection("normal form", otherwise, k + 1, cell);
    };
    for (const auto entry : d.column(cell)) {
      // Over a field every entry is a unit, so d must be zero.
      require(!context.ring.is_unit(entry.value), "the last complex still has a unit in d");
      require(d.column(cell).size() == 1, "a column of d has two entries");
      require(!row_taken[entry.row], "a row of d has two entries");
      row_taken[entry.row] = true;
      context.budget.spend(Budget::per_allocation);
      factors.emplace_back(abs(entry.value.to_mpz()), cell);
    }
  }

  std::sort(factors.begin(), factors.end());
  std::vector<Integer> chain;
  mpz_class previous = 1;
  for (const auto& [factor, cell] : factors) {
    if (factor % previous != 0) {
      throw Rejection("normal form", "the entries do not form a divisibility chain", k + 1, cell);
    }
    chain.emplace_back(previous = factor);
  }
  return chain;
}

std::vector<Bar> sorted(std::vector<Bar> bars) {
  std::ranges::sort(bars, {}, [](Bar bar) { return uint64_t{bar.birth} << 32 | bar.death; });
  return bars;
}

}  // namespace

Claim read_homology(const Context& context, const ChainComplex& complex, Held& held) {
  Claim found{complex.cells, std::vector<std::vector<Integer>>(complex.cells.size()), {}};
  for (size_t k = 0; k < complex.d.size(); ++k) {
    found.torsion[k] = invariant_factors(context, complex.d[k], k);
    // Each entry ties one cell of degree k to one of degree k+1. As dd = 0, no cell is tied twice.
    found.betti[k] -= found.torsion[k].size();
    found.betti[k + 1] -= found.torsion[k].size();
  }
  held.emplace_back("normal form");
  return found;
}

void check_claim(const Claim& claimed, const Claim& found, Held& held) {
  const size_t degrees = found.betti.size();
  if (claimed.betti.size() != degrees || claimed.torsion.size() != degrees ||
      claimed.bars.size() != found.bars.size()) {
    throw Rejection("claim", "the claim must cover " + std::to_string(degrees + found.bars.size()) +
                                 " degrees");
  }
  for (size_t k = 0; k < found.bars.size(); ++k) {
    if (claimed.bars[k] == found.bars[k] || sorted(claimed.bars[k]) == sorted(found.bars[k])) {
      continue;
    }
    throw Rejection("claim", "the bars are not those that the steps split off", k);
  }
  for (size_t k = 0; k < degrees; ++k) {
    if (claimed.betti[k] != found.betti[k]) {
      throw Rejection("claim", "the Betti number is not that of the last complex", k);
    }
    if (claimed.torsion[k] != found.torsion[k]) {
      throw Rejection("claim", "the torsion is not that of the last complex, ascending", k);
    }
  }
  if (claimed.count && claimed.count != found.count) {
    throw Rejection("claim",
                    "the count is not the number of objects or peaks that the recipe keeps");
  }
  held.emplace_back("claim");
}

}  // namespace homcert::checker
