// Every function of the public headers, used from outside. Prints what fails.
#include <cmath>
#include <cstdio>
#include <homcert/checker.hpp>
#include <homcert/solver.hpp>
#include <stdexcept>

using homcert::check;
using homcert::CheckResult;
using homcert::Solution;
using Numbers = std::vector<uint64_t>;
using Bars = std::vector<std::vector<std::pair<double, double>>>;
constexpr double inf = HUGE_VAL;

template <class Action>
bool refuses(Action action) {
  try {
    action();
  } catch (const std::runtime_error&) {
    return true;
  }
  return false;
}

int main() {
  int failures = 0;
  const auto expect = [&](bool holds, const char* what) {
    if (!holds) failures += std::puts(what) >= 0 ? 1 : 2;
  };

  const std::vector<uint8_t> corners = {7, 0, 0, 1};
  const Solution joined = homcert::solve_array(corners, {2, 2});
  const Solution apart = homcert::solve_array(corners, {2, 2}, {.face_connectivity = true});
  expect(check(joined.certificate).count == 1 && check(apart.certificate).count == 2, "corners");
  std::vector<uint8_t> shell(27, 1);
  shell[13] = 0;
  const Solution hollow = homcert::solve_array(shell, {3, 3, 3}, {.threads = 0});
  expect(check(hollow.certificate).betti == Numbers{1, 0, 1, 0}, "hollow cube");

  const auto about = [](const Solution& solution, const homcert::Pixels& pixels, const std::vector<size_t>& shape) {
    return check(solution.certificate, {.arrays = {{pixels, shape}}}).status;
  };
  expect(about(joined, corners, {2, 2}) == CheckResult::verified, "its own array");
  expect(about(joined, std::vector<float>{-1, 0, NAN, 2}, {2, 2}) == CheckResult::verified, "the same mask");
  expect(about(joined, std::vector<uint8_t>{0, 1, 1, 0}, {2, 2}) == CheckResult::rejected, "a mirror image");
  expect(about(joined, corners, {1, 4}) == CheckResult::rejected, "another shape");
  expect(about(joined, corners, {2, 3}) == CheckResult::unchecked, "too few pixels");
  expect(check(joined.certificate, {.arrays = {{corners, {2, 2}}, {corners, {2, 2}}}}).status == CheckResult::rejected,
         "an array too many");
  expect(check(joined.certificate, {.arrays = {{corners, {2, 2}}}}).json.find(R"("source":"compared")") !=
             std::string::npos,
         "said to be compared");

  const Solution circle = homcert::solve_facets({{5, 0}, {5, 9}, {0, 9}}, {.plain = true});
  expect(circle.certificate.starts_with('{') && circle.betti == Numbers{1, 1}, "circle");
  expect(check(circle.certificate, {.expect = {"b1=1"}}).status == CheckResult::verified, "met");

  expect(about(circle, corners, {2, 2}) == CheckResult::rejected, "no array at all");

  const Solution plane = homcert::solve_matrices({1, 1, 1}, {{}, {{0, 0, 2}}}, {.ring = "Z"});
  const CheckResult verdict = check(plane.certificate);
  expect(plane.torsion.at(1) == std::vector<std::string>{"2"}, "torsion claimed");
  expect(verdict.json.find(R"("torsion":[[],["2"],[]])") != std::string::npos, "torsion verified");

  const CheckResult unmet = check(circle.certificate, {.expect = {"b1=2"}});
  expect(unmet.status == CheckResult::rejected && unmet.betti.empty(), "unmet");
  expect(check(plane.certificate.substr(0, 20)).status == CheckResult::rejected, "cut short");
  expect(check(joined.certificate, {.max_work = 1}).status == CheckResult::unchecked, "work");
  expect(check(joined.certificate, {.sources = {"absent"}}).status == CheckResult::unchecked, "file");

  expect(refuses([&] { homcert::solve_array(corners, {2, 3}); }), "shape");
  expect(refuses([&] { homcert::solve_array(corners, {2, 2}, {.ring = "Z4"}); }), "ring");
  expect(refuses([] { homcert::solve_facets({{1, 1}}); }), "vertex twice");
  expect(refuses([] { homcert::solve_facets({{0, 1ULL << 32}}); }), "vertex too large");
  expect(refuses([] { homcert::solve_matrices({1, 1}, {{{1, 0, 1}}}); }), "entry outside");
  expect(refuses([] { homcert::solve_matrices({1, 1, 1}, {{{0, 0, 1}}, {{0, 0, 1}}}); }), "dd");

  const std::vector<uint8_t> row = {5, 1, 9, 7, 8};
  const Solution bright = homcert::barcode_array(row, {1, 5}, {.prominence = 4});
  const CheckResult peaks = check(bright.certificate, {.expect = {"count=2"}});
  expect(peaks.bars == Bars{{{9, -inf}, {8, 7}, {5, 1}}, {}, {}} && peaks.betti.empty(), "bright first");
  expect(bright.bars == peaks.bars && bright.peaks == 2 && peaks.count == 2, "peaks");
  expect(check(bright.certificate, {.at = 7.5}).betti == Numbers{2, 0, 0}, "at a threshold");
  expect(check(bright.certificate, {.at = std::nan("")}).status == CheckResult::unchecked, "at NaN");
  expect(about(bright, row, {1, 5}) == CheckResult::verified, "its own levels");
  expect(about(bright, std::vector<double>{5, 1, 9, 7.5, 8}, {1, 5}) == CheckResult::rejected, "another level");
  const std::vector<uint16_t> saddle = {1, 60000, 50000, 2};
  const Solution dark = homcert::barcode_array(saddle, {2, 2}, {.dark_first = true});
  const Solution sides = homcert::barcode_array(saddle, {2, 2}, {true, 0.5}, {.face_connectivity = true});
  expect(check(dark.certificate).bars == Bars{{{1, inf}}, {}, {}} && !dark.peaks, "dark first");
  expect(check(sides.certificate).bars == Bars{{{1, inf}, {2, 50000}}, {}, {}} && sides.peaks == 2, "sides");
  std::vector<double> hull(27, -0.25);
  hull[13] = std::nan("");
  const Solution cavity = homcert::barcode_array(hull, {3, 3, 3}, {}, {.ring = "Z3", .explicit_steps = true});
  expect(check(cavity.certificate).bars == Bars{{{-0.25, -inf}}, {}, {{-0.25, -inf}}, {}}, "NaN never enters");

  const Solution disc = homcert::barcode_simplices({{0, 1}, {2, 1}, {0, 2}, {0, 1, 2}, {7}}, {0, 0.5, 1, 2.5, inf});
  expect(check(disc.certificate, {.bars = true}).bars == Bars{{{0, inf}}, {{1, 2.5}}, {}}, "simplices");
  const Solution twice = homcert::barcode_matrices({{0}, {1}, {2}}, {{}, {{0, 0, 2}}}, {.ring = "Z3"});
  expect(check(twice.certificate).bars == Bars{{{0, inf}}, {{1, 2}}, {}}, "matrices");
  expect(check(twice.certificate, {.expect = {"b1=0"}, .at = 1}).bars.empty(), "no bars unless verified");
  expect(check(circle.certificate, {.bars = true}).status == CheckResult::rejected, "not a barcode");

  expect(refuses([&] { homcert::barcode_array(row, {2, 2}); }), "shape of levels");
  expect(refuses([&] { homcert::barcode_array(row, {1, 5}, {.prominence = -1}); }), "prominence");
  expect(refuses([&] { homcert::barcode_array(row, {1, 5}, {}, {.ring = "Z"}); }), "no field");
  expect(refuses([] { homcert::barcode_simplices({{0}, {1}}, {0}); }), "too few levels");
  expect(refuses([] { homcert::barcode_simplices({{0}}, {std::nan("")}); }), "NaN level");
  expect(refuses([] { homcert::barcode_simplices({{0, 1, 2}, {2}}, {0, 1}); }), "late vertex");
  expect(refuses([] { homcert::barcode_simplices({{0, 1}, {1, 0}}, {0, 1}); }), "two levels");
  expect(refuses([] { homcert::barcode_matrices({{1}, {0}}, {{{0, 0, 2}}}); }), "late face");
  return failures;
}
