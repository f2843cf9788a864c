// Both encodings describe a certificate with the same JSON records. They differ in where the
// records lie, and in how the bulky values are written.
#pragma once

#include <memory>

#include "common/format/certificate.hpp"
#include "common/format/json.hpp"

namespace homcert {

class Encoding {
 public:
  virtual ~Encoding() = default;

  // The head, then each step, then {"claim": ...}. A record lives until the next is asked for.
  virtual const Json& next_record() = 0;
  virtual void require_end() = 0;
  virtual uint64_t bytes_seen() const = 0;

  // The bulky value that `node` stands for. Ask in the order of the spec's section 4.
  virtual Matrix matrix(const Json& node) = 0;
  virtual Matrix facets(const Json& node) = 0;
  virtual std::vector<Pair> pairs(const Json& node) = 0;
  virtual void fill(Mask& mask, const Json& node) = 0;
  virtual std::vector<Level> levels(const Json& node) = 0;
  virtual Ranks ranks(const Json& node) = 0;
};

std::unique_ptr<Encoding> plain_encoding(std::string_view file);
std::unique_ptr<Encoding> compressed_encoding(std::string_view file, Budget& budget);

// Comes before any other test of a head, since a later version may change all the rest.
void require_known_version(const Json& head);

inline Index to_index(uint64_t value) {
  if (value >= limits::cells) malformed("an index is negative or too large");
  return static_cast<Index>(value);
}

Integer as_integer(const Json& value);

// In order, since the compressed encoding gives each bulky value only once.
template <class List>
List read_each(const auto& items, const auto& read) {
  List list;
  for (const Json& item : items) list.push_back(read(item));
  return list;
}

}  // namespace homcert
