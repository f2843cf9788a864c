#include "checker/rules/chain.hpp"

namespace homcert::checker {

void Chain::add_with_gmp(Integer& sum, const Integer& a, const Integer& b) {
  const auto words = [](const Integer& value) {
    return value.is_small() ? 1 : mpz_size(value.large().get_mpz_t());
  };
  context_.budget.spend(Budget::per_allocation + words(a) * words(b) +
                        Budget::per_stored * (words(a) + words(b) + words(sum)));
  const mpz_class& x = a.is_small() ? small_a_ = a.to_mpz() : a.large();
  const mpz_class& y = b.is_small() ? small_b_ = b.to_mpz() : b.large();
  sum.modify(
      [&](mpz_class& total) { mpz_addmul(total.get_mpz_t(), x.get_mpz_t(), y.get_mpz_t()); });
}

}  // namespace homcert::checker
