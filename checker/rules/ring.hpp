// Exact arithmetic in Z and Z/p (spec, section 2.1): machine words while they suffice, then GMP.
#pragma once

#include "common/format/certificate.hpp"

namespace homcert::checker {

inline Integer negated(const Integer& value) {
  return value.is_small() ? Integer(-value.small()) : Integer(mpz_class(-value.large()));
}

class Ring {
 public:
  // 0 is Z. Check `ring`: any other modulus must be prime.
  static bool exists(uint64_t modulus);
  explicit Ring(uint64_t modulus);

  bool is_field() const { return modulus_ != 0; }
  bool is_binary() const { return modulus_ == 2; }

  // The one way to write a value: itself in Z, and from 0 to p - 1 in Z/p.
  Integer reduced(const Integer& value) const {
    if (!is_field()) return value;
    const int64_t word =
        value.is_small() ? value.small() : *to_word(value.large() % to_gmp(modulus_));
    if (modulus_ == 2) return word & 1;  // spares a division
    if (0 <= word && word < modulus_) return word;
    const int64_t remainder = word % modulus_;
    return remainder < 0 ? remainder + modulus_ : remainder;
  }
  // With reduced values, and without the entries that are zero.
  Matrix reduced(Matrix matrix) const;

  // These take reduced values.
  bool is_unit(const Integer& value) const {
    return is_field() ? !value.is_zero() : value.is_one() || value == -1;
  }
  Integer minus_inverse(const Integer& unit) const;

  // Adds a * b to `sum`, which is left unreduced. False, and nothing is done, unless machine words
  // suffice.
  bool add_in_words(Integer& sum, const Integer& a, const Integer& b) const {
    int64_t total = 0;
    if (!sum.is_small() || !a.is_small() || !b.is_small() ||
        __builtin_mul_overflow(a.small(), b.small(), &total) ||
        __builtin_add_overflow(total, sum.small(), &total)) {
      return false;
    }
    sum = is_field() && (total > roomy || total < -roomy) ? total % modulus_ : total;
    return true;
  }

 private:
  static constexpr int64_t roomy = int64_t{1} << 61;  // a sum below this has room for a product

  int64_t modulus_;
};

}  // namespace homcert::checker
