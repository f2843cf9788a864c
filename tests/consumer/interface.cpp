// Every function of the public headers, used from outside. Prints what fails.
#include <cstdio>
#include <homcert/checker.hpp>
#include <homcert/solver.hpp>
#include <stdexcept>

using homcert::check;
using homcert::CheckResult;
using homcert::Solution;
using Numbers = std::vector<uint64_t>;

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

  const Solution circle = homcert::solve_facets({{5, 0}, {5, 9}, {0, 9}}, {.plain = true});
  expect(circle.certificate.starts_with('{') && circle.betti == Numbers{1, 1}, "circle");
  expect(check(circle.certificate, {.expect = {"b1=1"}}).status == CheckResult::verified, "met");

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
  return failures;
}
