// Writes the compressed encoding (spec, section 4).
#include <zstd.h>

#include <bit>
#include <cmath>
#include <cstdlib>
#include <future>
#include <new>
#include <stdexcept>

#include "common/io/background.hpp"
#include "common/io/layout.hpp"

namespace homcert {
namespace {

uint64_t zigzag(int64_t value) { return static_cast<uint64_t>(value) << 1 ^ (value >> 63); }

class Compressor {
 public:
  Compressor(ByteSink sink, const std::atomic<bool>* spare_core) : sink_(std::move(sink)), spare_core_(spare_core) {
    if (!context_) throw std::bad_alloc();

    ZSTD_CCtx_setParameter(context_.get(), ZSTD_c_compressionLevel, 1);
    ZSTD_CCtx_setParameter(context_.get(), ZSTD_c_checksumFlag, 1);
  }

  void byte(uint64_t low_bits) {
    if (next_ == end_) compress(ZSTD_e_continue);
    *next_++ = static_cast<Byte>(low_bits);
  }
  void natural(uint64_t value) {
    fill(1, [&](Cursor& cursor) { cursor.natural(value); });
  }

  enum class Byte : uint8_t {};  // a store through char* would make the compiler reload everything
  struct Cursor {
    Byte* next;

    // Most numbers take one byte or two, and a branch on which would often be guessed wrong.
    void natural(uint64_t value) {
      for (; value >= 1 << 14; value >>= 7) *next++ = static_cast<Byte>(value | 0x80);
      const uint64_t has_high = value >= 0x80 ? 1 : 0;
      next[0] = static_cast<Byte>(value | has_high << 7);
      next[1] = static_cast<Byte>(value >> 7);
      next += 1 + has_high;
    }
    void move(Index& from, Index to) { natural(zigzag(int64_t{to} - std::exchange(from, to))); }
  };

  // `write` gets a cursor with room for so many numbers, which then need no test each.
  static constexpr size_t most_numbers = 1024;
  void fill(size_t numbers, const auto& write) {
    if (static_cast<size_t>(end_ - next_) < 10 * numbers) compress(ZSTD_e_continue);
    Cursor cursor{next_};
    write(cursor);
    next_ = cursor.next;
  }
  void bytes(std::string_view text) {
    while (!text.empty()) {
      if (next_ == end_) compress(ZSTD_e_continue);
      const size_t size = text.copy(reinterpret_cast<char*>(next_), end_ - next_);
      next_ += size;
      text.remove_prefix(size);
    }
  }

  // `work` is the checker's, apart from decompressing. A file that is too short for it gets empty blocks, which add
  // nothing to its content (RFC 8878, section 3.1.1.2).
  void finish(int64_t work) {
    if (under_way_.valid()) under_way_.get();
    work += Budget::per_stored * (taken_ + (next_ - pending_.data()));
    if (bytes_lacking(written_, work) > 0) {
      compress(ZSTD_e_flush);
      constexpr uint64_t empty_block = 3;  // bytes, all zero
      sink_(std::string((bytes_lacking(written_, work) + empty_block - 1) / empty_block * empty_block, '\0'));
    }
    compress(ZSTD_e_end);
  }

 private:
  template <class T>
  using Buffer = std::vector<T, Unfilled<T>>;

  // With a core to spare, one block is compressed while the next is filled.
  [[gnu::noinline]] void compress(ZSTD_EndDirective directive) {
    const ZSTD_inBuffer input{pending_.data(), static_cast<size_t>(next_ - pending_.data()), 0};
    taken_ += input.size;
    if (under_way_.valid()) under_way_.get();
    if (spare_core_ != nullptr && *spare_core_ && directive == ZSTD_e_continue) {
      spare_.resize(pending_.size());
      spare_.swap(pending_);
      under_way_ = in_background([this, input] { compress_block(input, ZSTD_e_continue); });
    } else {
      compress_block(input, directive);
    }
    next_ = pending_.data();
    end_ = next_ + pending_.size();
  }

  void compress_block(ZSTD_inBuffer input, ZSTD_EndDirective directive) {
    size_t unflushed = 0;
    do {
      ZSTD_outBuffer output{block_.data(), block_.size(), 0};
      unflushed = ZSTD_compressStream2(context_.get(), &output, &input, directive);
      if (ZSTD_isError(unflushed) != 0) throw std::runtime_error(ZSTD_getErrorName(unflushed));
      sink_({block_.data(), output.pos});
      written_ += output.pos;
    } while (input.pos < input.size || (directive != ZSTD_e_continue && unflushed > 0));
  }

  ByteSink sink_;
  const std::atomic<bool>* spare_core_;
  std::unique_ptr<ZSTD_CCtx, decltype(&ZSTD_freeCCtx)> context_{ZSTD_createCCtx(), ZSTD_freeCCtx};
  Buffer<Byte> pending_ = Buffer<Byte>(ZSTD_CStreamInSize()), spare_;
  Buffer<char> block_ = Buffer<char>(ZSTD_CStreamOutSize());
  Byte* next_ = pending_.data();
  Byte* end_ = next_ + pending_.size();
  uint64_t taken_ = 0, written_ = 0;  // bytes, before and after
  std::future<void> under_way_;       // last, so that it has ended before what it uses is destroyed
};

class CompressedLayout : public Layout {
 public:
  CompressedLayout(ByteSink sink, const std::atomic<bool>* spare_core) : out_(std::move(sink), spare_core) {
    out_.bytes(payload_magic);
  }

  void text(std::string_view json) override { record_ += json; }
  void matrix(const Matrix& matrix) override {
    defer([&] { write_matrix(matrix); });
  }
  void facets(const Matrix& facets) override { matrix(facets); }
  void pairs(const std::vector<Pair>& pairs) override {
    defer([&] { write_pairs(pairs); });
  }
  void mask(const Mask& mask) override {
    reading_work_ += Budget::per_stored * sizeof(uint64_t) * mask.rows();
    defer([&] { write_mask(mask); });
  }
  void levels(const std::vector<Level>& levels) override {
    reading_work_ += 2 * sizeof(Level) * levels.size();
    defer([&] { write_levels(levels); });
  }
  void ranks(const Ranks& ranks) override {
    reading_work_ += Budget::per_stored * ranks.size();
    defer([&] { write_ranks(ranks); });
  }
  void bars(const std::vector<Bar>& bars) override {
    defer([&] { write_pairs(bars); });
  }

  void end_head() override { end_record(); }
  void begin_step() override {}
  void end_step() override { end_record(); }
  void begin_claim() override { record_ = "\"claim\":"; }
  void end_claim(int64_t further_work) override {
    end_record();
    out_.finish(further_work + static_cast<int64_t>(reading_work_));
  }

 private:
  void defer(std::function<void()> write) {
    record_ += "null";
    deferred_.push_back(std::move(write));
  }

  void end_record() {
    limits::require(record_.size() + 2, limits::record_bytes, "bytes in a record");
    reading_work_ += Budget::per_json_byte * (record_.size() + 2);
    out_.natural(record_.size() + 2);
    out_.bytes('{' + record_ + '}');
    for (const auto& write : deferred_) write();
    record_.clear();
    deferred_.clear();
  }

  void write_value(const Integer& value) {
    if (value.is_small() && std::abs(value.small()) < int64_t{1} << 60) {
      out_.natural(2 * zigzag(value.small()));
    } else {
      const std::string digits = value.to_string();
      reading_work_ += Budget::per_json_byte * digits.size();
      out_.natural(2 * digits.size() + 1);
      out_.bytes(digits);
    }
  }

  void write_matrix(const Matrix& matrix) {
    out_.natural(matrix.width());
    out_.byte(matrix.all_ones() ? 0 : 1);
    Index first_row = 0;
    for (size_t j = 0; j < matrix.width(); ++j) {
      const std::span<const Index> rows = matrix.rows(j);
      if (matrix.all_ones() && rows.size() < Compressor::most_numbers) {
        out_.fill(1 + rows.size(), [&](Compressor::Cursor& cursor) {
          cursor.natural(rows.size());
          for (size_t i = 0; i < rows.size(); ++i) write_row(cursor, rows, i, first_row);
        });
        continue;
      }
      out_.natural(rows.size());
      for (size_t i = 0; const auto entry : matrix.column(j)) {
        out_.fill(1, [&](Compressor::Cursor& cursor) { write_row(cursor, rows, i++, first_row); });
        if (!matrix.all_ones()) write_value(entry.value);
      }
    }
  }

  static void write_row(Compressor::Cursor& cursor, std::span<const Index> rows, size_t i, Index& first_row) {
    if (i == 0) return cursor.move(first_row, rows[0]);
    if (rows[i] <= rows[i - 1]) throw std::logic_error("the rows of a column must ascend");
    cursor.natural(rows[i] - rows[i - 1] - 1);
  }

  template <class Couple>
  void write_pairs(const std::vector<Couple>& pairs) {
    out_.natural(pairs.size());
    Index last_first = 0, last_second = 0;
    for (const auto pair : pairs) {
      out_.fill(2, [&](Compressor::Cursor& cursor) {
        const auto [first, second] = pair;
        cursor.move(last_first, first);
        cursor.move(last_second, second);
      });
    }
  }

  void write_word(uint64_t type, uint64_t bits) {
    out_.natural(type);
    for (int shift = 0; shift < 64; shift += 8) out_.byte(bits >> shift);
  }

  void write_levels(const std::vector<Level>& levels) {
    out_.natural(levels.size());
    for (const Level level : levels) {
      const auto real = static_cast<double>(level);
      if (real != level) {
        write_word(level > 0 ? 3 : 5, level > 0 ? static_cast<uint64_t>(level) : static_cast<int64_t>(level));
      } else if (std::abs(real) < 0x1p60 && static_cast<double>(static_cast<int64_t>(real)) == real) {
        out_.natural(2 * zigzag(static_cast<int64_t>(real)));
      } else {
        write_word(1, std::bit_cast<uint64_t>(real));
      }
    }
  }

  // All the lowest bytes come first. The higher ones change slowly, and so compress well by themselves.
  void write_ranks(const Ranks& ranks) {
    Rank bits = 1;
    for (const Rank rank : ranks) bits |= rank;
    const size_t bytes = (std::bit_width(bits) + 7) / 8;
    out_.natural(ranks.size());
    out_.byte(bytes);
    for (size_t shift = 0; shift < 8 * bytes; shift += 8) {
      for (size_t first = 0; first < ranks.size(); first += Compressor::most_numbers) {
        const std::span part =
            std::span(ranks).subspan(first, std::min(Compressor::most_numbers, ranks.size() - first));
        out_.fill(part.size() / 10 + 1, [&](Compressor::Cursor& cursor) {
          cursor.next = std::ranges::transform(part, cursor.next, [shift](Rank rank) {
                          return static_cast<Compressor::Byte>(rank >> shift);
                        }).out;
        });
      }
    }
  }

  void write_mask(const Mask& mask) {
    const size_t row_bytes = (mask.width() + 7) / 8;
    for (size_t r = 0; r < mask.rows(); ++r) {
      const auto row = mask.row(r);
      if constexpr (std::endian::native == std::endian::little) {
        out_.bytes({reinterpret_cast<const char*>(row.data()), row_bytes});
      } else {
        for (size_t i = 0; i < row_bytes; ++i) out_.byte(row[i / 8] >> (i % 8 * 8));
      }
    }
  }

  Compressor out_;
  std::string record_;
  std::vector<std::function<void()>> deferred_;
  uint64_t reading_work_ = 0;
};

}  // namespace

std::unique_ptr<Layout> compressed_layout(ByteSink sink, const std::atomic<bool>* spare_core) {
  return std::make_unique<CompressedLayout>(std::move(sink), spare_core);
}

}  // namespace homcert
