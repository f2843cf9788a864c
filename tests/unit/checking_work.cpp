// Solve, then check, over degenerate inputs. The solver's estimate must cover the checker's work at sizes where the
// default limit would hide a fault in it.
#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <random>

#include "checker/verify.hpp"
#include "common/io/subjects.hpp"
#include "common/io/writer.hpp"
#include "solver/homology/reduce.hpp"

namespace {

using namespace homcert;

enum class Pattern { empty, constant, one_object, stripes, chessboard, shells, waves, few_levels, noise };
constexpr int pattern_count = 9;

std::vector<float> degenerate_image(Pattern pattern, const std::vector<size_t>& shape, std::mt19937& random) {
  const size_t width = shape.back(), height = shape[shape.size() - 2], depth = shape.size() == 3 ? shape[0] : 1;
  const size_t axis = random() % 3;
  const auto value = [&](std::array<size_t, 3> at) -> size_t {
    const auto [x, y, z] = at;
    const size_t inward = std::min(
        {x, width - 1 - x, height > 2 ? std::min(y, height - 1 - y) : x, depth > 2 ? std::min(z, depth - 1 - z) : x});
    switch (pattern) {
      case Pattern::empty:
        return 0;
      case Pattern::constant:
        return 7;
      case Pattern::one_object:
        return x == width / 2 && y == height / 2 && z == depth / 2 ? 1 : 0;
      case Pattern::stripes:
        return at[axis] % 2;
      case Pattern::chessboard:
        return (x + y + z) % 2;
      case Pattern::shells:
        return inward % 2 * inward;
      case Pattern::waves:
        return inward % 2 == 0 ? 1000 + inward : 1000 - inward;
      case Pattern::few_levels:
        return random() % 2;
      case Pattern::noise:
        return random() % 100000;
    }
    return 0;
  };
  std::vector<float> pixels(width * height * depth);
  for (size_t i = 0; i < pixels.size(); ++i) {
    pixels[i] = static_cast<float>(value({i % width, i / width % height, i / width / height}));
  }
  return pixels;
}

// The plain form is read for nothing, so that the work is all that of the rules.
void require_estimate_covers(Head head, solver::StepForm form) {
  head.version = 2;
  const Certificate certificate = solver::solve(std::move(head), {.form = form});
  const checker::Verified verified = checker::verify(encode(certificate, Form::plain), {.objects = true});
  CHECK(verified.work <= certificate.checking_work);
}

uint64_t some_modulus(std::mt19937& random, bool must_be_field) {
  return std::array<uint64_t, 4>{2, 3, 2147483647, 0}[random() % (must_be_field ? 3 : 4)];
}

std::vector<std::vector<uint64_t>> all_simplices(uint64_t vertices, size_t most_in_each) {
  std::vector<std::vector<uint64_t>> simplices;
  for (uint64_t vertex = 0; vertex < vertices; ++vertex) simplices.push_back({vertex});
  for (size_t i = 0; simplices[i].size() < most_in_each; ++i) {
    for (uint64_t vertex = simplices[i].back() + 1; vertex < vertices; ++vertex) {
      std::vector<uint64_t> larger = simplices[i];
      larger.push_back(vertex);
      simplices.push_back(std::move(larger));
    }
  }
  return simplices;
}

}  // namespace

TEST_CASE("the estimate of the checker's work covers degenerate images") {
  const std::vector<std::vector<size_t>> shapes{{1, 1},    {1, 700},    {700, 1},    {2, 300},    {30, 40},
                                                {1, 1, 1}, {300, 1, 1}, {2, 2, 100}, {9, 10, 11}, {40, 30, 1}};
  std::mt19937 random(24);
  for (size_t round = 0; round < 4 * shapes.size() * pattern_count; ++round) {
    CAPTURE(round);
    const std::vector<size_t>& shape = shapes[round / 4 % shapes.size()];
    const auto pixels = degenerate_image(static_cast<Pattern>(round / 4 / shapes.size()), shape, random);
    const bool is_barcode = round % 2 == 0;
    const auto order = is_barcode ? std::optional(static_cast<Order>(random() % 2)) : std::nullopt;
    Head head{some_modulus(random, is_barcode),
              array_subject(std::span<const float>(pixels), shape, static_cast<Connectivity>(random() % 2), order)};
    if (!is_barcode && shape.size() == 2 && random() % 4 == 0) head.subject.kind = ComplexKind::triangulated;
    require_estimate_covers(std::move(head),
                            round % 4 < 2 ? solver::StepForm::compact : solver::StepForm::explicit_maps);
  }
}

TEST_CASE("the estimate of the checker's work covers complexes that fill in") {
  std::mt19937 random(24);
  for (int round = 0; round < 24; ++round) {
    CAPTURE(round);
    const auto form = round % 4 == 0 ? solver::StepForm::explicit_maps : solver::StepForm::compact;
    const size_t most_in_each = 2 + round % 3;
    auto simplices = all_simplices(std::array{40, 22, 12}[round % 3], most_in_each);
    std::vector<double> levels(simplices.size());
    for (size_t i = 0; i < levels.size(); ++i)
      levels[i] = static_cast<double>(1000 * simplices[i].size() + random() % 1000);
    require_estimate_covers({some_modulus(random, true), filtered_simplices(simplices, levels)}, form);

    std::erase_if(simplices, [&](const auto& simplex) { return simplex.size() == most_in_each && random() % 5 != 0; });
    require_estimate_covers({some_modulus(random, false), facets_subject(simplices)}, form);
  }
}

TEST_CASE("the estimate of the checker's work covers long integers") {
  std::mt19937 random(24);
  for (int round = 0; round < 12; ++round) {
    CAPTURE(round);
    constexpr uint64_t size = 24;
    Triplets d(1);
    for (uint64_t place = 0; place < size * size; ++place) {
      const int64_t value = static_cast<int64_t>(1 + random() % 3) << (random() % 2 * (round % 3) * 25);
      if (random() % 4 == 0) d[0].push_back({place / size, place % size, value});
    }
    const auto form = round % 2 == 0 ? solver::StepForm::explicit_maps : solver::StepForm::compact;
    require_estimate_covers({0, matrices_subject({size, size}, d)}, form);
  }
}

TEST_CASE("a certificate is padded to pay for its work, and no further") {
  const std::vector<float> pixels{1, 0, 2, 0, 3, 0};
  Head head{.subject = array_subject(std::span(pixels), {2, 3}, Connectivity::face, Order::descending), .version = 2};
  Certificate certificate = solver::solve(std::move(head));
  for (const Form form : {Form::plain, Form::compressed}) {
    constexpr uint64_t paid_for = 300000;
    certificate.checking_work = limits::base_work / 2;
    CHECK(encode(certificate, form).size() < 1000);
    certificate.checking_work = limits::base_work + paid_for * limits::work_per_byte;
    const std::string padded = encode(certificate, form);
    CHECK(padded.size() >= paid_for);
    CHECK(padded.size() < paid_for + 100);
    CHECK(checker::verify(padded, {}).found.bars[0].size() == 3);
  }
}
