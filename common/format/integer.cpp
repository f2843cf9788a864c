#include "common/format/integer.hpp"

#include <bit>

#include "common/format/limits.hpp"

namespace homcert {

static_assert(GMP_NUMB_BITS == 64, "homcert needs a 64-bit machine");

mpz_class to_gmp(int64_t value) {
  return (mpz_class(static_cast<int32_t>(value >> 32)) << 32) + static_cast<uint32_t>(value);
}

std::optional<int64_t> to_word(const mpz_class& value) {
  if (mpz_sizeinbase(value.get_mpz_t(), 2) > 63) return {};
  return sgn(value) * static_cast<int64_t>(mpz_getlimbn(value.get_mpz_t(), 0));
}

Integer::Integer(const mpz_class& value) {
  const auto word = to_word(value);
  if (!word || __builtin_add_overflow(*word, *word, &word_)) word_ = box(value);
}

std::optional<Integer> Integer::parse(std::string_view text) {
  const std::string_view digits = text.substr(text.starts_with('-') ? 1 : 0);
  if (digits.empty() || digits.find_first_not_of("0123456789") != std::string_view::npos) return {};
  limits::require(digits.size(), limits::digits, "digits in an integer");
  return Integer(mpz_class(std::string(text), 10));
}

std::string Integer::to_string() const {
  return is_small() ? std::to_string(small()) : large().get_str();
}

int64_t Integer::box(const mpz_class& value) {
  return std::bit_cast<int64_t>(new mpz_class(value)) + 1;
}

int64_t Integer::box_word(int64_t value) { return box(to_gmp(value)); }

mpz_class* Integer::unbox(int64_t word) { return std::bit_cast<mpz_class*>(word - 1); }

void Integer::release(int64_t word) { delete unbox(word); }

}  // namespace homcert
