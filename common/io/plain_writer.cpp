// Writes the plain encoding (spec, section 3), with a line for each step and each mask row.
#include <cstdlib>
#include <string>

#include "common/io/layout.hpp"

namespace homcert {
namespace {

// Many JSON readers lose digits past 2^53.
std::string value_text(const Integer& value) {
  const bool exact = value.is_small() && std::abs(value.small()) < int64_t{1} << 53;
  return exact ? value.to_string() : '"' + value.to_string() + '"';
}

class PlainLayout : public Layout {
 public:
  explicit PlainLayout(ByteSink sink) : sink_(std::move(sink)) {}

  void text(std::string_view json) override {
    buffer_ += json;
    last_ = buffer_.back();
    if (buffer_.size() < 1 << 16) return;
    sink_(buffer_);
    written_ += buffer_.size();
    buffer_.clear();
  }

  void matrix(const Matrix& matrix) override {
    text("[");
    for (size_t j = 0; j < matrix.width(); ++j) {
      for (const auto entry : matrix.column(j)) {
        item('[' + std::to_string(entry.row) + ',' + std::to_string(j) + ',' + value_text(entry.value) + ']');
      }
    }
    text("]");
  }

  void facets(const Matrix& facets) override {
    text("[");
    for (size_t j = 0; j < facets.width(); ++j) {
      item("[");
      for (const auto entry : facets.column(j)) item(std::to_string(entry.row));
      text("]");
    }
    text("]");
  }

  void pairs(const std::vector<Pair>& pairs) override { couples(pairs); }
  void bars(const std::vector<Bar>& bars) override { couples(bars); }

  void levels(const std::vector<Level>& levels) override {
    text("[");
    for (const Level level : levels) item(level_text(level));
    text("]");
  }

  void ranks(const Ranks& ranks) override {
    text("[");
    for (const Rank rank : ranks) item(std::to_string(rank));
    text("]");
  }

  void mask(const Mask& mask) override {
    text("[");
    for (size_t row = 0; row < mask.rows(); ++row) {
      std::string pixels;
      for (size_t x = 0; x < mask.width(); ++x) pixels += mask.at(row, x) ? '1' : '0';
      item("\n\"" + pixels + '"');
    }
    text("]");
  }

  void end_head() override { text(",\n\"steps\":["); }
  void begin_step() override { item("\n{"); }
  void end_step() override { text("}"); }

  void begin_claim() override { text("],\n\"claim\":"); }
  void end_claim(int64_t further_work) override {
    sink_(buffer_ + '}' + std::string(bytes_lacking(written_ + buffer_.size(), further_work), ' ') + '\n');
  }

 private:
  template <class Couple>
  void couples(const std::vector<Couple>& all) {
    text("[");
    for (const auto [first, second] : all) item('[' + std::to_string(first) + ',' + std::to_string(second) + ']');
    text("]");
  }

  void item(std::string_view json) {
    if (last_ != '[') text(",");
    text(json);
  }

  ByteSink sink_;
  std::string buffer_ = "{";
  uint64_t written_ = 0;
  char last_ = '{';
};

}  // namespace

std::unique_ptr<Layout> plain_layout(ByteSink sink) { return std::make_unique<PlainLayout>(std::move(sink)); }

}  // namespace homcert
