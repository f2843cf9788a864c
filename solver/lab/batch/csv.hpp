// Tables as spreadsheets save them.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace homcert::batch {

struct TableText {
  std::string text;     // UTF-8, with \n for every line end
  bool legacy = false;  // it was not Unicode, and was read as Windows-1252
};

// Throws InputError, without the file's name.
TableText decode_table(std::string_view bytes);

// Reads one record after another.
class CsvReader {
 public:
  CsvReader(std::string_view text, char separator) : rest_(text), separator_(separator) {}

  bool at_end() const { return rest_.empty(); }
  // Cells are trimmed. Throws InputError for a quotation mark that is never closed.
  std::vector<std::string> next() { return record(false); }
  // The same, but nothing is trimmed. Throws a Rejection for a quotation mark that readers take in different ways.
  std::vector<std::string> next_exact() { return record(true); }
  size_t line() const { return line_; }  // where the last record began, from 1

 private:
  std::vector<std::string> record(bool exact);
  std::string quoted_text();

  std::string_view rest_;
  char separator_;
  size_t line_ = 0;
  size_t lines_read_ = 0;
};

}  // namespace homcert::batch
