// The compressed encoding (spec, section 4).
#include <zstd.h>
#include <zstd_errors.h>

#include <bit>
#include <nlohmann/json.hpp>

#include "common/format/encoding.hpp"

namespace homcert {
namespace {

// 0, 1, 2, 3 ... stand for 0, -1, 1, -2 ...
int64_t unzigzag(uint64_t code) {
  const auto half = static_cast<int64_t>(code / 2);
  return code % 2 == 0 ? half : -half - 1;
}

// zstd tests the window only when it has to allocate one, so the header (RFC 8878, section 3.1.1.1)
// is read here.
void require_frame_header(std::string_view file) {
  if (file.size() < 6) malformed("the file is cut short");
  if ((file[4] & 0x04) == 0) malformed("the zstd frame has no checksum");
  const bool window_is_content = (file[4] & 0x20) != 0;
  const auto code = static_cast<uint8_t>(file[5]);
  const uint64_t window = window_is_content ? ZSTD_getFrameContentSize(file.data(), file.size())
                                            : (uint64_t{128} << code / 8) * (8 + code % 8);
  if (window == ZSTD_CONTENTSIZE_ERROR) {
    malformed("the zstd frame's header is damaged or cut short");
  }
  if (window > 128 << 20) malformed("the zstd frame's window is over 128 MiB");
}

// The bytes inside the zstd frame, decompressed as they are asked for.
class Payload {
 public:
  Payload(std::string_view file, Budget& budget)
      : budget_(budget), input_{file.data(), file.size(), 0} {
    if (!context_) throw std::bad_alloc();
    require_frame_header(file);
  }

  uint8_t byte() {
    if (next_ == end_ && !refill()) malformed("the certificate ends too early");
    return *next_++;
  }

  [[gnu::always_inline]] uint64_t natural() {
    uint64_t value = 0;
    for (int shift = 0; shift < 63; shift += 7) {
      const uint64_t next = byte();
      value |= (next & 0x7f) << shift;
      if (next < 0x80) return value;
    }
    malformed("a number takes more than 9 bytes");
  }

  // At least one, and valid until more are asked for.
  std::string_view some_bytes(uint64_t most) {
    byte();  // which refills the block, if need be
    const size_t size = std::min<uint64_t>(most, end_ - --next_);
    return {std::exchange(next_, next_ + size), size};
  }

  std::string bytes(uint64_t count) {
    std::string text;
    while (text.size() < count) text += some_bytes(count - text.size());
    return text;
  }

  void require_end() {
    if (next_ != end_ || refill()) malformed("there is more after the claim");
    if (input_.pos != input_.size) malformed("there are bytes after the zstd frame");
  }

  uint64_t decompressed() const { return decompressed_; }

 private:
  [[gnu::noinline]] bool refill() {
    ZSTD_outBuffer output{block_.data(), block_.size(), 0};
    while (output.pos == 0 && !frame_ended_) {
      const size_t status = ZSTD_decompressStream(context_.get(), &output, &input_);
      if (ZSTD_getErrorCode(status) == ZSTD_error_memory_allocation) throw std::bad_alloc();
      if (ZSTD_isError(status) != 0) {
        malformed(std::string("damaged: ") + ZSTD_getErrorName(status));
      }
      // zstd returns 0 only once the checksum has been read and found right.
      frame_ended_ = status == 0;
      if (!frame_ended_ && output.pos == 0 && input_.pos == input_.size) {
        malformed("the file is cut short");
      }
    }
    next_ = block_.data();
    end_ = next_ + output.pos;
    decompressed_ += output.pos;
    budget_.spend(Budget::per_stored * output.pos);
    return output.pos > 0;
  }

  Budget& budget_;
  std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> context_{ZSTD_createDCtx(), ZSTD_freeDCtx};
  std::vector<char> block_ = std::vector<char>(ZSTD_DStreamOutSize());
  ZSTD_inBuffer input_;
  const char *next_ = nullptr, *end_ = nullptr;  // the part of the block that is still to be read
  uint64_t decompressed_ = 0;
  bool frame_ended_ = false;
};

class Compressed : public Encoding {
 public:
  Compressed(std::string_view file, Budget& budget)
      : payload_(file, budget), budget_(budget), file_size_(file.size()) {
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

    Indices starts{0}, rows;
    std::vector<Integer> values;
    starts.reserve(room_for(columns) + 1);
    rows.reserve(4 * room_for(columns));
    Index first_row = 0;
    for (uint64_t column = 0; column < columns; ++column) {
      const uint64_t count = payload_.natural();
      Index row = count == 0 ? 0 : first_row = moved(first_row);
      for (uint64_t i = 0; i < count; ++i) {
        if (i > 0) row = to_index(payload_.natural() + row + 1);
        rows.push_back(row);
        if (has_values == 1) values.push_back(value());
      }
      starts.push_back(static_cast<Index>(rows.size()));
    }
    limits::require(rows.size(), limits::entries, "entries in a matrix");
    if (std::ranges::all_of(values, &Integer::is_one)) values.clear();
    return {std::move(starts), std::move(rows), std::move(values)};
  }

  Matrix facets(const Json& node) override {
    Matrix result = matrix(node);
    if (!result.all_ones()) malformed("the matrix of facets must hold only ones");
    return result;
  }

  std::vector<Pair> pairs(const Json& node) override {
    require_null(node);
    const uint64_t count = payload_.natural();
    std::vector<Pair> result;
    result.reserve(room_for(count));
    Pair pair{0, 0};
    while (result.size() < count) {
      pair.source = moved(pair.source);
      pair.target = moved(pair.target);
      result.push_back(pair);
    }
    return result;
  }

  void fill(Mask& mask, const Json& node) override {
    require_null(node);
    mask.words.reserve(std::min<size_t>(mask.rows() * mask.words_per_row(), 1 << 20));
    for (size_t row = 0; row < mask.rows(); ++row) {
      budget_.spend(Budget::per_stored * sizeof(uint64_t));  // the least that a row takes
      const std::string bytes = payload_.bytes((mask.width() + 7) / 8);
      mask.words.resize((row + 1) * mask.words_per_row());
      bytes.copy(reinterpret_cast<char*>(mask.row(row).data()), bytes.size());
      for (uint64_t& word : mask.row(row)) {
        if constexpr (std::endian::native == std::endian::big) word = __builtin_bswap64(word);
      }
      if (mask.words.back() >> (mask.width() - 1) % 64 > 1) {
        malformed("a mask row has bits past its end");
      }
    }
  }

  std::vector<Level> levels(const Json& node) override {
    require_null(node);
    std::vector<Level> result;
    const uint64_t count = payload_.natural();
    limits::require(count, limits::cells - 1, "levels");
    budget_.spend(2 * sizeof(Level) * count);
    while (result.size() < count) result.push_back(level());
    return result;
  }

  Ranks ranks(const Json& node) override {
    require_null(node);
    const uint64_t count = payload_.natural(), bytes = payload_.byte();
    if (bytes < 1 || bytes > sizeof(Rank)) malformed("a rank takes 1 to 4 bytes");
    limits::require(count, limits::cells, "ranks in a list");
    budget_.spend(Budget::per_stored * count);
    Ranks result(count);
    for (size_t shift = 0; shift < 8 * bytes; shift += 8) {
      for (auto rank = result.begin(); rank != result.end();) {
        for (const uint8_t part : payload_.some_bytes(result.end() - rank)) {
          *rank = (shift == 0 ? 0 : *rank) | Rank{part} << shift;
          ++rank;
        }
      }
    }
    return result;
  }

 private:
  static void require_null(const Json& node) {
    if (!node.is_null()) malformed("a bulky value, such as a matrix, must be null in a record");
  }

  // A count in the file is only a claim, so the room made for it is bounded by the file's size.
  size_t room_for(uint64_t count) const { return std::min<uint64_t>(count, 4 * file_size_); }

  Index moved(Index from) { return to_index(from + unzigzag(payload_.natural())); }

  Integer value() {
    const uint64_t code = payload_.natural();
    if (code % 2 == 0) return unzigzag(code / 2);
    limits::require(code / 2, limits::digits + 1, "characters in an integer");
    budget_.spend(Budget::per_json_byte * (code / 2));
    return as_integer(payload_.bytes(code / 2));
  }

  Level level() {
    const uint64_t code = payload_.natural();
    if (code % 2 == 0) return exact_level(unzigzag(code / 2));
    if (code > 5) malformed("unknown type of a level");
    uint64_t bits = 0;
    for (int shift = 0; shift < 64; shift += 8) bits |= uint64_t{payload_.byte()} << shift;
    if (code == 1) return std::bit_cast<double>(bits);
    return code == 3 ? exact_level(bits) : exact_level(static_cast<int64_t>(bits));
  }

  Payload payload_;
  Budget& budget_;
  size_t file_size_;
  Json record_;
};

}  // namespace

std::unique_ptr<Encoding> compressed_encoding(std::string_view file, Budget& budget) {
  return std::make_unique<Compressed>(file, budget);
}

}  // namespace homcert
