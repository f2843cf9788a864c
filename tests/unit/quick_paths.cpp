// The checker gives the same verdict with its quick paths and without them.
#include <doctest/doctest.h>

#include <filesystem>
#include <nlohmann/json.hpp>

#include "checker/verify.hpp"
#include "common/format/file.hpp"
#include "common/io/subjects.hpp"
#include "common/io/writer.hpp"
#include "solver/homology/reduce.hpp"
#include "tests/unit/oracles.hpp"

namespace {

using namespace homcert;

// A column can differ in several rows, and the message names any one of them.
nlohmann::json verdict_on(const std::string& file, checker::Options options) {
  options.max_work = 1 << 27;
  auto verdict =
      nlohmann::json::parse(checker::verdict_json("", checker::judge([&] { return checker::verify(file, options); })));
  verdict.erase("message");
  verdict.erase("work");
  return verdict;
}

std::string same_either_way(const std::string& file) {
  const nlohmann::json plain = verdict_on(file, {.quick_paths = false});
  CHECK(verdict_on(file, {.threads = 3}) == plain);
  return plain["verdict"];
}

}  // namespace

TEST_CASE("the quick paths change no verdict on a conformance file") {
  std::map<std::string, int> verdicts;
  for (const char* folder : {"valid", "forged", "barcodes/valid", "barcodes/forged"}) {
    for (const auto& entry : std::filesystem::directory_iterator(std::filesystem::path(HOMCERT_CONFORMANCE) / folder)) {
      CAPTURE(entry.path().string());
      ++verdicts[same_either_way(read_file(entry.path()))];
    }
  }
  CHECK(verdicts["verified"] > 50);
  CHECK(verdicts["rejected"] > 50);
}

TEST_CASE("the quick paths change no verdict on noise, true or with a pair left out") {
  std::mt19937 random(25);
  for (int round = 0; round < 120; ++round) {
    CAPTURE(round);
    const std::vector<size_t> shape = round % 2 == 0 ? std::vector<size_t>{40, 50} : std::vector<size_t>{8, 9, 10};
    std::vector<uint8_t> pixels(round % 2 == 0 ? 40 * 50 : 8 * 9 * 10);
    const bool is_barcode = round % 4 < 2;
    for (uint8_t& pixel : pixels) pixel = static_cast<uint8_t>(random() % (is_barcode ? 50 : 2));
    const auto order = is_barcode ? std::optional(Order::descending) : std::nullopt;
    Head head{round % 3 == 0 ? 3U : 2U,
              array_subject(std::span<const uint8_t>(pixels), shape, static_cast<Connectivity>(random() % 2), order)};
    head.version = 2;
    const auto form = round % 5 == 0 ? solver::StepForm::explicit_maps : solver::StepForm::compact;
    Certificate certificate = solver::solve(std::move(head), {.form = form});
    CHECK(same_either_way(encode(certificate, Form::compressed)) == "verified");

    std::optional<Field>& field = certificate.steps[random() % certificate.steps.size()].field;
    if (!field || field->front().empty()) continue;
    field->front().pop_back();
    CHECK(same_either_way(encode(certificate, Form::compressed)) == "rejected");
  }
}
