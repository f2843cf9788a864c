// The compressed encoding (spec, section 4).
#include <nlohmann/json.hpp>

#include "common/format/encoding.hpp"
#include "common/format/payload.hpp"

namespace homcert {
namespace {

// 0, 1, 2, 3 ... stand for 0, -1, 1, -2 ...
int64_t unzigzag(uint64_t code) {
  const auto half = static_cast<int64_t>(code / 2);
  return code % 2 == 0 ? half : -half - 1;
}

class Compressed : public Encoding {
 public:
  Compressed(std::string_view file, Budget& budget) : payload_(file, budget), budget_(budget) {
    if (payload_.bytes(payload_magic.size()) != payload_magic) {
      malformed("not a homcert certificate");
    }
  }

  const Json& next_record() override {
    const uint64_t size = payload_.natural();
    limits::require(size, limits::record_bytes, "bytes in a record");
    budget_.spend(Budget::per_json_byte * size);
    return record_ = parse_json(payload_.bytes(size));
  }

  void require_end() override { payload_.require_end(); }
  uint64_t bytes_seen() const override { return payload_.decompressed(); }

  Matrix matrix(const Json& node) override {
    require_null(node);
    const uint64_t columns = payload_.natural();
    limits::require(columns, limits::cells, "columns in a matrix");
    const uint8_t has_values = payload_.byte();
    if (has_values > 1) malformed("a matrix's value flag must be 0 or 1");

    Matrix result;
    Index first_row = 0;
    for (uint64_t column = 0; column < columns; ++column) {
      Index row = 0;
      const uint64_t count = payload_.natural();
      for (uint64_t i = 0; i < count; ++i) {
        if (i == 0) {
          row = first_row = moved(first_row);
        } else {
          row = to_index(payload_.natural() + row + 1);
        }
        result.add(row, has_values == 1 ? value() : Integer(1));
      }
      result.end_column();
    }
    return result;
  }

  Matrix facets(const Json& node) override {
    Matrix result = matrix(node);
    if (!result.all_ones()) malformed("the matrix of facets must hold only ones");
    return result;
  }

  std::vector<Pair> pairs(const Json& node) override {
    require_null(node);
    std::vector<Pair> result;
    Pair pair{0, 0};
    for (uint64_t left = payload_.natural(); left > 0; --left) {
      pair.source = moved(pair.source);
      pair.target = moved(pair.target);
      result.push_back(pair);
    }
    return result;
  }

  void fill(Mask& mask, const Json& node) override {
    require_null(node);
    for (size_t row = 0; row < mask.rows(); ++row) {
      budget_.spend(Budget::per_stored * sizeof(uint64_t));  // the least that a row takes
      for (size_t x = 0; x < mask.width(); x += 64) {
        const size_t pixels = std::min<size_t>(64, mask.width() - x);
        uint64_t word = 0;
        for (size_t bit = 0; bit < pixels; bit += 8) word |= uint64_t{payload_.byte()} << bit;
        if (pixels < 64 && word >> pixels != 0) malformed("a mask row has bits past its end");
        mask.words.push_back(word);
      }
    }
  }

 private:
  static void require_null(const Json& node) {
    if (!node.is_null()) malformed("a matrix, field or mask must be null in a record");
  }

  Index moved(Index from) { return to_index(from + unzigzag(payload_.natural())); }

  Integer value() {
    const uint64_t code = payload_.natural();
    if (code % 2 == 0) return unzigzag(code / 2);
    limits::require(code / 2, limits::digits + 1, "characters in an integer");
    budget_.spend(Budget::per_json_byte * (code / 2));
    return as_integer(payload_.bytes(code / 2));
  }

  Payload payload_;
  Budget& budget_;
  Json record_;
};

}  // namespace

std::unique_ptr<Encoding> compressed_encoding(std::string_view file, Budget& budget) {
  return std::make_unique<Compressed>(file, budget);
}

}  // namespace homcert
