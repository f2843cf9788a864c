// homcert/eigen.hpp, used from outside. Prints what fails.
#include <cstdio>
#include <homcert/checker.hpp>
#include <homcert/eigen.hpp>

namespace {

// The projective plane with one cell in each degree: the disc goes `turns` times round the loop.
template <class Sparse>
std::vector<Sparse> plane(typename Sparse::Scalar turns) {
  std::vector<Sparse> d(2, Sparse(1, 1));
  d[0].insert(0, 0) = 0;
  d[1].insert(0, 0) = turns;
  return d;
}

template <class Action>
bool refuses(Action action) {
  try {
    action();
  } catch (const std::runtime_error&) {
    return true;
  }
  return false;
}

}  // namespace

int main() try {
  using Integers = Eigen::SparseMatrix<int>;
  using Doubles = Eigen::SparseMatrix<double, Eigen::RowMajor>;
  int failures = 0;
  const auto expect = [&](bool holds, const char* what) {
    if (!holds) failures += std::puts(what) >= 0 ? 1 : 2;
  };

  const homcert::Solution solution = homcert::solve_matrices(plane<Integers>(2), {.ring = "Z"});
  expect(solution.torsion == std::vector<std::vector<std::string>>{{}, {"2"}, {}}, "torsion");
  expect(homcert::check(solution.certificate).betti == std::vector<uint64_t>{1, 0, 0}, "verified");

  std::vector<Doubles> edge{Doubles(2, 1)};
  edge[0].insert(0, 0) = -1;
  edge[0].insert(1, 0) = 1;
  expect(homcert::solve_matrices(edge).betti == std::vector<uint64_t>{1, 0}, "by rows");
  const auto bars = homcert::check(homcert::barcode_matrices({{0, 1}, {3}}, edge).certificate).bars;
  expect(bars.at(0) == std::vector<std::pair<double, double>>{{0, HUGE_VAL}, {1, 3}}, "bars");

  expect(refuses([] { homcert::solve_matrices(plane<Doubles>(2.5)); }), "a fraction");
  expect(refuses([] { homcert::solve_matrices(plane<Doubles>(1e19)); }), "too large");
  expect(refuses([] { homcert::solve_matrices(plane<Eigen::SparseMatrix<uint64_t>>(UINT64_MAX)); }), "unsigned");
  expect(refuses([] { homcert::solve_matrices(std::vector{Integers(1, 2), Integers(1, 1)}); }), "shapes");
  expect(refuses([&] { homcert::barcode_matrices({{0, 1, 2}, {3}}, edge); }), "levels");
  return failures;
} catch (const std::exception& error) {
  std::puts(error.what());
  return 1;
}
