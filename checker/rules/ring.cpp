#include "checker/rules/ring.hpp"

namespace homcert::checker {

bool Ring::exists(uint64_t modulus) {
  for (uint64_t divisor = 2; divisor * divisor <= modulus; ++divisor) {
    if (modulus % divisor == 0) return false;
  }
  return true;
}

Ring::Ring(uint64_t modulus) : modulus_(static_cast<int64_t>(modulus)) {
  if (!exists(modulus)) {
    throw Rejection("ring", "the modulus " + std::to_string(modulus) + " is not prime");
  }
}

Matrix Ring::reduced(Matrix matrix) const {
  if (matrix.all_ones()) return matrix;
  Matrix result;
  result.reserve(matrix.width(), matrix.entries());
  for (size_t j = 0; j < matrix.width(); ++j) {
    for (const auto entry : matrix.column(j)) {
      const Integer value = reduced(entry.value);
      if (!value.is_zero()) result.add(entry.row, value);
    }
    result.end_column();
  }
  return result;
}

Integer Ring::minus_inverse(const Integer& unit) const {
  if (unit.is_one()) return reduced(-1);
  if (unit == reduced(-1)) return 1;
  mpz_class inverse;
  mpz_invert(inverse.get_mpz_t(), unit.to_mpz().get_mpz_t(), to_gmp(modulus_).get_mpz_t());
  return reduced(Integer(-inverse));
}

}  // namespace homcert::checker
