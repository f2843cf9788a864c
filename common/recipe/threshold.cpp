// Otsu's method works on every distinct value, with no bins, and compares variances as exact
// fractions. Its choice therefore depends on the pixels alone, not on rounding.
#include "common/recipe/threshold.hpp"

#include <gmpxx.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <functional>

#include "common/recipe/pixels.hpp"

namespace homcert {
namespace {

using Basis = Choice::Basis;

struct Bin {
  Level value;
  uint64_t count;
};
using BinVisitor = std::function<void(const Bin&)>;

// Calls its argument with each bin that is not empty, ascending. The bins are not stored, since a
// volume of floats has nearly one for each pixel.
using Histogram = std::function<void(const BinVisitor&)>;

// The distinct values, ascending, if there are at most two and they are finite. This is the path
// that masks take, so the inner loop has no branch and compilers make vector code of it.
template <class T>
std::vector<Level> one_or_two_values(const Raster& raster) {
  T first{}, second{};
  const bool are_few = raster.all_bands([&](const Stack& band, size_t first_row) {
    constexpr size_t block = 4096;
    const std::span<const T> samples = samples_as<T>(band);
    if (first_row == 0) first = second = samples[0];
    for (size_t start = 0; start < samples.size();) {
      const auto part = samples.subspan(start, std::min(block, samples.size() - start));
      const T one = first, other = second;
      uint8_t others = 0;
      for (const T value : part) others |= static_cast<uint8_t>((value != one) & (value != other));
      if (others == 0) {
        start += block;
      } else if (second == first) {
        second = *std::ranges::find_if(part, [one](T value) { return value != one; });
      } else {
        return false;
      }
    }
    return true;
  });
  if (!are_few || !is_finite(first) || !is_finite(second)) return {};
  if (first == second) return {exact_level(first)};
  return {exact_level(std::min(first, second)), exact_level(std::max(first, second))};
}

template <class T>
Histogram histogram_of(const Raster& raster) {
  if constexpr (sizeof(T) <= 2) {
    constexpr int least = std::is_signed_v<T> ? -(1 << (8 * sizeof(T) - 1)) : 0;
    std::vector<uint64_t> tally(size_t{1} << (8 * sizeof(T)));
    raster.for_each_band([&](const Stack& band, size_t /*first_row*/) {
      for (const T value : samples_as<T>(band)) ++tally[value - least];
    });
    return [counts = std::move(tally)](const BinVisitor& visit) {
      for (size_t i = 0; i < counts.size(); ++i) {
        if (counts[i] != 0) visit({static_cast<Level>(i) + least, counts[i]});
      }
    };
  } else {
    std::vector<T> values;
    values.reserve(raster.pixels());
    raster.for_each_band([&](const Stack& band, size_t /*first_row*/) {
      std::ranges::copy_if(samples_as<T>(band), std::back_inserter(values), is_finite<T>);
    });
    std::sort(values.begin(), values.end());
    return [sorted = std::move(values)](const BinVisitor& visit) {
      for (size_t start = 0, end = 0; start < sorted.size(); start = end) {
        while (end < sorted.size() && sorted[end] == sorted[start]) ++end;
        visit({exact_level(sorted[start]), end - start});
      }
    };
  }
}

// A level's magnitude as an odd number (or zero) times a power of two.
struct Dyadic {
  uint64_t odd = 0;
  int exponent = 0;

  explicit Dyadic(Level level) {
    if (level == 0) return;
    const auto digits = static_cast<uint64_t>(std::frexp(std::fabs(level), &exponent) * 0x1p64);
    odd = digits >> std::countr_zero(digits);
    exponent += std::countr_zero(digits) - 64;
  }
};

struct Summary {
  uint64_t pixels = 0;
  uint64_t bins = 0;
  Level largest = 0;
  int unit = 0;  // every value is a whole multiple of 2^unit
};

Summary summarize(const Histogram& histogram) {
  Summary summary;
  histogram([&](const Bin& bin) {
    summary.pixels += bin.count;
    ++summary.bins;
    summary.largest = bin.value;
    summary.unit = std::min(summary.unit, Dyadic(bin.value).exponent);
  });
  return summary;
}

// GMP's own conversions go through a long, which has only 32 bits on Windows.
void assign_natural(mpz_class& number, uint64_t value) {
  mpz_import(number.get_mpz_t(), 1, 1, sizeof value, 0, 0, &value);
}

// With N pixels of sum S, of which the lower class has n of sum s, the variance between the
// classes is proportional to (N s - S n)² / (n (N - n)). The first maximum wins.
Level otsu(const Histogram& histogram, const Summary& summary) {
  mpz_class term, count, pixels;
  assign_natural(pixels, summary.pixels);
  const auto add = [&](mpz_class& sum, const Bin& bin) {
    const Dyadic value(bin.value);
    assign_natural(term, value.odd);
    assign_natural(count, bin.count);
    term *= count;
    term <<= value.exponent - summary.unit;
    if (bin.value < 0) term = -term;
    sum += term;
  };
  mpz_class sum;
  histogram([&](const Bin& bin) { add(sum, bin); });

  mpz_class lower, lower_sum, score, divisor, best_score, best_divisor = 1, left, right;
  Level best = 0;
  histogram([&](const Bin& first_above) {
    left = lower_sum * pixels;
    right = sum * lower;
    left -= right;
    score = left * left;
    divisor = pixels - lower;
    divisor *= lower;
    left = score * best_divisor;
    right = best_score * divisor;
    if (left > right) {
      best = first_above.value;
      best_score.swap(score);
      best_divisor.swap(divisor);
    }
    add(lower_sum, first_above);
    lower += count;
  });
  return best;
}

// The value at place ceil(p (N - 1) / 100) among N sorted ones, with p to six decimals.
Level percentile(const Histogram& histogram, uint64_t pixels, double percent) {
  constexpr uint64_t whole = 100'000'000;
  const auto part = static_cast<uint64_t>(std::floor(percent * 1e6 + 0.5));
  const uint64_t last = pixels - 1;
  const uint64_t place = last / whole * part + (last % whole * part + whole - 1) / whole;
  uint64_t passed = 0;
  Level value = 0;
  histogram([&](const Bin& bin) {
    if (passed <= place) value = bin.value;
    passed += bin.count;
  });
  return value;
}

// An image of ones is a full mask. With any other single value it is blank, and nothing passes.
Choice for_one_value(Level value, bool floating) {
  if (value == 1) return {1, Basis::all_ones};
  if (!floating && value + 1 - value != 1) {
    throw LimitError("the threshold " + level_text(value) + " + 1 is past this system's limit of 53 bits in a level");
  }
  if (!floating) return {value + 1, Basis::blank};
  const auto real = static_cast<double>(value);
  const double next = std::nextafter(real, std::numeric_limits<double>::max());
  return {std::max(real + 1, next), Basis::blank};
}

}  // namespace

Choice choose_threshold(const Raster& raster, const Threshold& asked) {
  if (asked.method == Threshold::Method::value) return {asked.value, Basis::given};
  const bool floating = std::holds_alternative<std::span<const float>>(raster.type) ||
                        std::holds_alternative<std::span<const double>>(raster.type);
  const auto few =
      std::visit([&]<class T>(std::span<const T> /*type*/) { return one_or_two_values<T>(raster); }, raster.type);
  if (few.size() == 1) return for_one_value(few[0], floating);
  if (few.size() == 2 && asked.method == Threshold::Method::otsu) {
    return {few[1], Basis::two_values};
  }

  const auto histogram =
      std::visit([&]<class T>(std::span<const T> /*type*/) { return histogram_of<T>(raster); }, raster.type);
  const Summary summary = summarize(histogram);
  if (summary.bins < 2) return for_one_value(summary.largest, floating);
  if (asked.method == Threshold::Method::percentile) {
    const auto percent = static_cast<double>(asked.value);
    return {percentile(histogram, summary.pixels, percent), Basis::percentile};
  }
  return {otsu(histogram, summary), summary.bins == 2 ? Basis::two_values : Basis::otsu};
}

}  // namespace homcert
