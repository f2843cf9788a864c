// The plain encoding (spec, section 3): one JSON document.
#include <nlohmann/json.hpp>
#include <tuple>

#include "common/format/encoding.hpp"

namespace homcert {
namespace {

struct Triplet {
  Index row, column;
  Integer value;
};

Index as_index(const Json& value) { return to_index(as_natural(value, "an index")); }

const Json& as_tuple(const Json& value, size_t size, const std::string& form) {
  if (!value.is_array() || value.size() != size) malformed("expected " + form);
  return value;
}

class Plain : public Encoding {
 public:
  explicit Plain(std::string_view file) : size_(file.size()) {
    Json head = parse_json(file);
    require_known_version(head);
    as_array(member(head, "steps"), "\"steps\"");
    const Json claim = {{"claim", member(head, "claim")}};
    records_ = std::move(head["steps"].get_ref<Json::array_t&>());
    for (const Json& step : records_) member(step, "kind");  // so that none passes for the claim
    head.erase("steps");
    head.erase("claim");
    records_.insert(records_.begin(), std::move(head));
    records_.push_back(claim);
  }

  const Json& next_record() override { return records_.at(next_++); }
  void require_end() override {}  // parse_json saw the end, and the claim is the last record
  uint64_t bytes_seen() const override { return size_; }

  Matrix matrix(const Json& node) override {
    std::vector<Triplet> triplets;
    for (const Json& item : as_array(node, "a matrix")) {
      const Json& entry = as_tuple(item, 3, "[row, column, value]");
      triplets.push_back({as_index(entry[0]), as_index(entry[1]), as_integer(entry[2])});
    }
    return assemble(triplets);
  }

  Matrix facets(const Json& node) override {
    std::vector<Triplet> triplets;
    uint64_t column = 0;
    for (const Json& facet : as_array(node, "\"facets\"")) {
      if (as_array(facet, "a facet").empty()) malformed("a facet has no vertex");
      for (const Json& vertex : facet) triplets.push_back({as_index(vertex), to_index(column), 1});
      ++column;
    }
    return assemble(triplets);
  }

  std::vector<Pair> pairs(const Json& node) override {
    return read_each<std::vector<Pair>>(as_array(node, "a field"), [](const Json& item) {
      const Json& pair = as_tuple(item, 2, "[source, target]");
      return Pair{as_index(pair[0]), as_index(pair[1])};
    });
  }

  void fill(Mask& mask, const Json& node) override {
    size_t row = 0;
    for (const Json& item : as_tuple(node, mask.rows(), "a string for each row of the mask")) {
      const std::string& pixels = as_string(item, "a mask row");
      if (pixels.size() != mask.width() || pixels.find_first_not_of("01") != std::string::npos) {
        malformed("a mask row must have one 0 or 1 for each pixel");
      }
      mask.words.resize((row + 1) * mask.words_per_row());
      for (size_t x = 0; x < pixels.size(); ++x) {
        if (pixels[x] == '1') mask.set(row, x);
      }
      ++row;
    }
  }

  std::vector<Level> levels(const Json& node) override {
    return read_each<std::vector<Level>>(as_array(node, "\"levels\""), json_level);
  }

  Ranks ranks(const Json& node) override {
    return read_each<Ranks>(as_array(node, "a list of ranks"), as_index);
  }

 private:
  Matrix assemble(std::vector<Triplet>& triplets) {
    const auto position = [](const Triplet& entry) { return std::pair(entry.column, entry.row); };
    std::ranges::sort(triplets, {}, position);
    if (const auto twin = std::ranges::adjacent_find(triplets, {}, position);
        twin != triplets.end()) {
      malformed("row " + std::to_string(twin->row) + " of column " + std::to_string(twin->column) +
                " is listed twice");
    }

    Matrix result;
    if (triplets.empty()) return result;
    columns_ += triplets.back().column;
    limits::require(columns_, limits::unbacked_cells + size_, "columns in a file of this size");
    for (const Triplet& entry : triplets) {
      while (result.width() < entry.column) result.end_column();
      result.add(entry.row, entry.value);
    }
    result.end_column();
    return result;
  }

  uint64_t size_;
  uint64_t columns_ = 0;
  std::vector<Json> records_;
  size_t next_ = 0;
};

}  // namespace

std::unique_ptr<Encoding> plain_encoding(std::string_view file) {
  return std::make_unique<Plain>(file);
}

}  // namespace homcert
