#include "common/format/integer.hpp"

#include <bit>

#include "common/format/limits.hpp"

namespace homcert {

static_assert(sizeof(long) == sizeof(int64_t), "homcert needs a 64-bit machine");

Integer::Integer(const mpz_class& value) {
  const bool fits =
      value.fits_slong_p() && !__builtin_add_overflow(value.get_si(), value.get_si(), &word_);
  if (!fits) word_ = box(value);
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

int64_t Integer::box_word(int64_t value) { return box(mpz_class(long{value})); }

mpz_class* Integer::unbox(int64_t word) { return std::bit_cast<mpz_class*>(word - 1); }

void Integer::release(int64_t word) { delete unbox(word); }

}  // namespace homcert
