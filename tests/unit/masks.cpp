// Random masks through both programs, against a flood fill and a dense rank.
#include <doctest/doctest.h>

#include <algorithm>

#include "checker/verify.hpp"
#include "common/io/writer.hpp"
#include "solver/homology/complexes/first_complex.hpp"
#include "solver/homology/complexes/grid.hpp"
#include "solver/homology/reduce.hpp"
#include "tests/unit/oracles.hpp"

namespace {

using namespace homcert;
using solver::FieldChoice;
using solver::StepForm;

Head random_head(std::mt19937& random, const std::vector<size_t>& largest) {
  std::vector<size_t> shape = largest;
  for (size_t& side : shape) side = 1 + random() % side;
  Head head{std::array<uint64_t, 4>{2, 3, 0, 2147483647}[random() % 4]};
  head.subject.kind = ComplexKind::cubical;
  head.subject.mask = oracle::random_mask(random, shape);
  head.subject.connectivity = random() % 2 == 0 ? Connectivity::full : Connectivity::face;
  return head;
}

checker::Verified check(const Certificate& certificate, Form form = Form::compressed) {
  return checker::verify(encode(certificate, form), {.objects = true});
}

void compare_with_flood_fill(const Head& head, const checker::Verified& verified) {
  const Mask& mask = head.subject.mask;
  const bool full = head.subject.connectivity == Connectivity::full;
  const std::vector<uint64_t> sizes = oracle::flood_fill(mask, true, full);
  CHECK(verified.found.betti.front() == sizes.size());
  // By Alexander duality, each bounded piece of the background is a hole or a cavity.
  CHECK(verified.found.betti[mask.dimension() - 1] == oracle::flood_fill(mask, false, !full).size() - 1);
  CHECK(verified.found.betti.back() == 0);
  CHECK(std::ranges::equal(verified.objects.value(), sizes, {}, &checker::Object::size));
}

}  // namespace

TEST_CASE("every form and field gives what a flood fill and a dense rank give") {
  std::mt19937 random(1);
  for (int round = 0; round < 120; ++round) {
    CAPTURE(round);
    const Head head = random_head(random, round % 2 == 0 ? std::vector<size_t>{9, 9} : std::vector<size_t>{4, 4, 4});
    const auto by_rank = oracle::betti_by_rank(solver::first_complex(solver::Ring(2), head.subject), 2);
    for (const StepForm form : {StepForm::explicit_maps, StepForm::compact}) {
      for (const FieldChoice field : {FieldChoice::automatic, FieldChoice::romero_sergeraert}) {
        const checker::Verified verified =
            check(solver::solve(head, {form, field}), round % 3 == 0 ? Form::plain : Form::compressed);
        CHECK(verified.found.betti == by_rank);
        compare_with_flood_fill(head, verified);
      }
    }
  }
}

TEST_CASE("rows that end at, before and after a word's end") {
  std::mt19937 random(2);
  for (const size_t width : {63, 64, 65, 127, 128, 129}) {
    for (int round = 0; round < 12; ++round) {
      Head head = random_head(random, {1, 1});
      head.subject.mask =
          round % 2 == 0 ? oracle::random_mask(random, {5, width}) : oracle::random_mask(random, {3, 3, width});
      compare_with_flood_fill(head, check(solver::solve(head, {StepForm::compact})));
      compare_with_flood_fill(head, check(solver::solve(head, {StepForm::explicit_maps})));
    }
  }
}

TEST_CASE("a volume so large that d[1] is dropped after the sweep is checked as a small one is") {
  std::mt19937 random(4);
  Head small = random_head(random, {1, 1});
  small.modulus = 3;
  small.subject.connectivity = Connectivity::face;
  small.subject.mask = oracle::random_mask(random, {6, 7, 9});
  for (size_t row = 0; row < 14; ++row) small.subject.mask.row(row)[0] |= 0b11;  // so that there are squares
  Head large = small;
  large.subject.mask = blank_mask({6, 7, 64 * 100'000});
  for (size_t row = 0; row < 42; ++row) large.subject.mask.row(row)[0] = small.subject.mask.row(row)[0];
  REQUIRE(large.subject.mask.words.size() > 1 << 22);

  const solver::Ring ring(3);
  const ChainComplex swept = solver::Grid(small.subject.mask, Connectivity::face).swept(ring);
  const Certificate compact = solver::solve(small, {StepForm::compact});
  REQUIRE(compact.steps.at(1).field.value()[1].size() > 0);
  // The two masks have the same runs, and so the same steps.
  const auto verdict = [&](std::vector<Step> steps, const Claim& claim) -> std::string {
    try {
      const Claim found = checker::verify(encode({large, std::move(steps), claim}, Form::compressed), {}).found;
      return found.betti == oracle::betti_by_rank(solver::first_complex(ring, small.subject), 3) ? "right" : "wrong";
    } catch (const Rejection& rejection) {
      return rejection.check;
    }
  };
  CHECK(verdict(compact.steps, compact.claim) == "right");

  std::vector<Step> steps{compact.steps[0]};
  const auto keep = [&](Step step) { steps.push_back(std::move(step)); };
  CHECK(verdict(steps, compact.claim) == "normal form");
  solver::reduce_complex(3, swept, {StepForm::explicit_maps}, keep);
  CHECK(verdict(steps, compact.claim) == "right");

  // What would be true, if the squares had no boundary.
  ChainComplex hollow = swept;
  hollow.d[1] = {};
  for (const StepForm form : {StepForm::compact, StepForm::explicit_maps}) {
    steps.resize(1);
    const Claim claim = solver::reduce_complex(3, hollow, {form}, keep).claim;
    CHECK(verdict(steps, claim) == (form == StepForm::compact ? "normal form" : "fd=d'f"));
  }
}

TEST_CASE("a triangulated mask has the homology of its pixels") {
  std::mt19937 random(3);
  for (int round = 0; round < 40; ++round) {
    Head head = random_head(random, {10, 10});
    head.subject.kind = ComplexKind::triangulated;
    head.subject.connectivity = Connectivity::full;
    compare_with_flood_fill(head, check(solver::solve(head)));
  }
}

TEST_CASE("both programs count the objects that pass a size filter") {
  std::mt19937 random(4);
  for (int round = 0; round < 60; ++round) {
    Head head = random_head(random, round % 2 == 0 ? std::vector<size_t>{12, 70} : std::vector<size_t>{5, 5, 9});
    head.recipe = R"({"min_size": 2, "max_size": 7})";
    head.filter = {2, 7};
    const auto sizes = oracle::flood_fill(head.subject.mask, true, head.subject.connectivity == Connectivity::full);
    const uint64_t expected = std::ranges::count_if(sizes, [](uint64_t size) { return size >= 2 && size <= 7; });
    const Certificate certificate = solver::solve(head);
    CHECK(certificate.claim.count == expected);
    CHECK(check(certificate).found.count == expected);
  }
}
