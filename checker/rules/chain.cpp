#include "checker/rules/chain.hpp"

namespace homcert::checker {

void Chain::add_with_gmp(Integer& sum, const Integer& a, const Integer& b) {
  const auto words = [](const Integer& value) {
    return value.is_small() ? 1 : mpz_size(value.large().get_mpz_t());
  };
  context_.budget.spend(Budget::per_allocation + words(a) * words(b) +
                        Budget::per_stored * (words(a) + words(b) + words(sum)));
  sum.modify([&](mpz_class& total) { total += a.to_mpz() * b.to_mpz(); });
}

}  // namespace homcert::checker
