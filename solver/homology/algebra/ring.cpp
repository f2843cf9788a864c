#include "solver/homology/algebra/ring.hpp"

namespace homcert::solver {

Integer large_sum(const Integer& a, const Integer& b) { return Integer(mpz_class(a.to_mpz() + b.to_mpz())); }

Integer large_product(const Integer& a, const Integer& b) { return Integer(mpz_class(a.to_mpz() * b.to_mpz())); }

Ring::Ring(uint64_t modulus) : modulus_(static_cast<int64_t>(modulus)) {
  // GMP's test is exact below 2^64.
  if (modulus != 0 && mpz_probab_prime_p(to_gmp(modulus_).get_mpz_t(), 25) == 0) {
    throw InputError("the ring " + ring_name(modulus) + " is refused: " + std::to_string(modulus) +
                     " is not prime; use Z, or Z and a prime");
  }
}

int64_t Ring::residue(const Integer& value) const {
  const int64_t remainder =
      value.is_small() ? value.small() % modulus_ : to_word(value.large() % to_gmp(modulus_)).value();
  if (2 * remainder > modulus_) return remainder - modulus_;
  return 2 * remainder <= -modulus_ ? remainder + modulus_ : remainder;
}

Matrix Ring::reduce(const Matrix& matrix) const {
  Matrix result;
  result.reserve(matrix.width(), matrix.entries());
  for (size_t column = 0; column < matrix.width(); ++column) {
    for (const auto [row, value] : matrix.column(column)) {
      if (const Integer reduced = reduce(value); !reduced.is_zero()) result.add(row, reduced);
    }
    result.end_column();
  }
  return result;
}

// The extended Euclidean algorithm, keeping x * unit = r modulo p.
Integer Ring::inverse(const Integer& unit) const {
  if (unit.is_one() || unit == -1) return unit;
  int64_t r = unit.small() + modulus_, x = 1;
  int64_t next_r = modulus_, next_x = 0;
  while (next_r != 0) {
    const int64_t quotient = r / next_r;
    r = std::exchange(next_r, r - quotient * next_r);
    x = std::exchange(next_x, x - quotient * next_x);
  }
  return reduce(x);
}

}  // namespace homcert::solver
