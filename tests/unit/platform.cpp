#include <doctest/doctest.h>

#include <bit>
#include <cfloat>
#include <filesystem>
#include <random>

#include "common/platform/cpu_quota.hpp"
#include "common/platform/extended.hpp"
#include "common/platform/parse_number.hpp"
#include "common/platform/soft_extended.hpp"

#ifdef __cpp_lib_to_chars
namespace {

void check_as_from_chars(const std::string& text) {
  double expected = 0;
  const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), expected);
  const std::optional<double> found = homcert::parse_by_strtod(text);
  CAPTURE(text);
  REQUIRE(found.has_value() == (error == std::errc() && stop == text.data() + text.size()));
  if (found && !std::isnan(expected)) CHECK(std::bit_cast<uint64_t>(*found) == std::bit_cast<uint64_t>(expected));
  if (found) CHECK(std::isnan(*found) == std::isnan(expected));
}

}  // namespace

TEST_CASE("the fallback reads decimals as from_chars does") {
  for (const char* text : {"", "-0", "0x10", "-0X1p3", "inf", "-Infinity", "infin", "nan", "NaN(7)", "1e309", "1e-400",
                           "4.9e-324", "2e-324", "1.7976931348623157e308", "9007199254740993", "0e999999999999"}) {
    check_as_from_chars(text);
  }
  std::mt19937 random(1);
  const std::string_view letters("00112359..ee--+ ,xE\0", 20);
  for (int i = 0; i < 50000; ++i) {
    std::string text(1 + random() % 8, ' ');
    for (char& letter : text) letter = letters[random() % letters.size()];
    check_as_from_chars(text);
  }
}
#endif

TEST_CASE("a control group's quota limits the cores") {
  namespace fs = std::filesystem;
  const fs::path top = fs::temp_directory_path() / ("homcert-groups-" + std::to_string(std::random_device()()));
  const auto cores = [&](const std::vector<std::pair<std::string, std::string>>& files) {
    for (const auto& [name, text] : files) {
      fs::create_directories((top / name).parent_path());
      std::ofstream(top / name) << text << '\n';
    }
    const size_t found = homcert::cores_in_quota(top / "groups", top);
    fs::remove_all(top);
    return found;
  };
  CHECK(cores({}) == SIZE_MAX);
  CHECK(cores({{"groups", "0::/"}, {"cpu.max", "max 100000"}}) == SIZE_MAX);
  CHECK(cores({{"groups", "0::/"}, {"cpu.max", "250000 100000"}}) == 3);
  CHECK(cores({{"groups", "0::/"}, {"cpu.max", "5000 100000"}}) == 1);
  CHECK(cores({{"groups", "0::/pod/a:b"}, {"pod/a:b/cpu.max", "800 100"}, {"pod/cpu.max", "400 100"}}) == 4);

  const std::pair<std::string, std::string> old{"groups", "5:cpuset:/other\n4:cpu,cpuacct:/docker/1\n0::/"};
  const std::pair<std::string, std::string> period{"cpu/cpu.cfs_period_us", "100000"};
  CHECK(cores({old, period, {"cpu/cpu.cfs_quota_us", "200000"}}) == 2);
  CHECK(cores({old, period, {"cpu/cpu.cfs_quota_us", "-1"}, {"cpu/other/cpu.max", "1 1"}}) == SIZE_MAX);
}

#if LDBL_MANT_DIG == 64
TEST_CASE("extended arithmetic in software rounds as the processor does") {
  std::mt19937_64 random(1);
  const auto number = [&] {
    const auto digits = static_cast<long double>(random() >> random() % 64) + 1;
    return std::ldexp(random() % 2 == 0 ? digits : -digits, static_cast<int>(random() % 140) - 70);
  };
  for (int i = 0; i < 2000; ++i) {
    const long double a = number(), b = number();
    const homcert::SoftExtended x = a, y = b;
    REQUIRE(static_cast<long double>(x + y) == a + b);
    REQUIRE(static_cast<long double>(x - y) == a - b);
    REQUIRE(static_cast<long double>(x * y) == a * b);
    REQUIRE(static_cast<long double>(x / y) == a / b);
    REQUIRE(static_cast<double>(x / y) == static_cast<double>(a / b));
    REQUIRE(static_cast<long double>(floor(x)) == std::floor(a));
    REQUIRE(static_cast<long double>(homcert::nearest_whole(x)) == std::round(a));
  }
}
#endif
