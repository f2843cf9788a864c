#pragma once

#include <gmpxx.h>

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

namespace homcert {

// GMP's own conversions go through a long, which has only 32 bits on Windows.
mpz_class to_gmp(int64_t value);
std::optional<int64_t> to_word(const mpz_class& value);  // unless its size needs more than 63 bits

// Holds an integer of any size in one word. It has no arithmetic: each program brings its own.
// A value from -2^62 to 2^62 - 1 is always stored in place, doubled. An odd word points to GMP.
class Integer {
 public:
  constexpr Integer() = default;
  Integer(int64_t value) {
    if (__builtin_add_overflow(value, value, &word_)) word_ = box_word(value);
  }
  explicit Integer(const mpz_class& value);
  Integer(const Integer& other) : word_(other.is_small() ? other.word_ : box(other.large())) {}
  Integer(Integer&& other) noexcept : word_(std::exchange(other.word_, 0)) {}
  Integer& operator=(Integer other) noexcept {
    std::swap(word_, other.word_);
    return *this;
  }
  ~Integer() {
    if (!is_small()) release(word_);
  }

  // An optional minus sign and decimal digits, nothing else.
  static std::optional<Integer> parse(std::string_view text);
  std::string to_string() const;

  bool is_small() const { return (word_ & 1) == 0; }
  int64_t small() const { return word_ >> 1; }
  const mpz_class& large() const { return *unbox(word_); }
  mpz_class to_mpz() const { return is_small() ? to_gmp(small()) : large(); }

  // Lets GMP change the value in place, which spares a copy of one that is large.
  template <class Change>
  void modify(const Change& change) {
    if (is_small()) word_ = box(to_mpz());
    change(*unbox(word_));
    if (const auto word = to_word(large())) *this = *word;
  }

  bool is_zero() const { return word_ == 0; }
  bool is_one() const { return word_ == 2; }
  bool operator==(const Integer& other) const {
    return word_ == other.word_ || (!is_small() && !other.is_small() && large() == other.large());
  }

 private:
  static int64_t box(const mpz_class& value);
  // Out of line, so that the constructor is cheap to inline.
  static int64_t box_word(int64_t value);
  static mpz_class* unbox(int64_t word);
  static void release(int64_t word);

  int64_t word_ = 0;
};

}  // namespace homcert
