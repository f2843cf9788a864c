// The solver's arithmetic. Sums and products are formed in Z, and reduced when they are stored.
#pragma once

#include <cstdint>

#include "common/format/certificate.hpp"

namespace homcert::solver {

Integer large_sum(const Integer& a, const Integer& b);
Integer large_product(const Integer& a, const Integer& b);

// Two small integers have 63 bits each, so their sum cannot overflow.
inline Integer sum(const Integer& a, const Integer& b) {
  return a.is_small() && b.is_small() ? Integer(a.small() + b.small()) : large_sum(a, b);
}

inline Integer product(const Integer& a, const Integer& b) {
  int64_t result = 0;
  if (a.is_small() && b.is_small() && !__builtin_mul_overflow(a.small(), b.small(), &result)) {
    return result;
  }
  return large_product(a, b);
}

inline Integer minus(const Integer& a) { return product(a, -1); }

class Ring {
 public:
  // 0 is Z. Throws InputError for a modulus that is not prime.
  explicit Ring(uint64_t modulus);

  uint64_t modulus() const { return static_cast<uint64_t>(modulus_); }
  bool is_field() const { return modulus_ != 0; }

  // Modulo p, the residue in (-p/2, p/2], so that -1 stays small whatever the prime.
  Integer reduce(const Integer& value) const {
    if (modulus_ == 0) return value;
    if (modulus_ == 2 && value.is_small()) return value.small() & 1;
    const bool reduced = value.is_small() && 2 * std::abs(value.small()) < modulus_;
    return reduced ? value.small() : residue(value);
  }
  // Also drops the zeros.
  Matrix reduce(const Matrix& matrix) const;

  // These take reduced values.
  bool is_unit(const Integer& value) const { return is_field() ? !value.is_zero() : value.is_one() || value == -1; }
  Integer inverse(const Integer& unit) const;

 private:
  int64_t residue(const Integer& value) const;

  int64_t modulus_;
};

}  // namespace homcert::solver
