// Keeps users' text as text, in pages and in spreadsheets.
#pragma once

#include <string>
#include <string_view>

#include "common/format/printable.hpp"

namespace homcert::report {

// For the content of an element, or an attribute's value in quotes. Controls, marks that reorder
// text and invalid bytes are spelled out, as on a terminal.
inline std::string html_text(std::string_view text) {
  std::string escaped;
  for (const char letter : printable(text)) {
    if (std::string_view("&<>\"'").find(letter) == std::string_view::npos) {
      escaped += letter;
    } else {
      escaped += "&#" + std::to_string(letter) + ';';
    }
  }
  return escaped;
}

// A quoted CSV cell for text; write numbers as they are. An apostrophe goes before whatever could
// start a formula, also after a semicolon, where spreadsheets in many countries split the line.
inline std::string csv_cell(std::string_view text) {
  std::string cell = "\"";
  bool at_start = true;
  for (const char letter : printable(text)) {
    const bool formula = std::string_view("=+-@").find(letter) != std::string_view::npos;
    if (at_start && formula) cell += '\'';
    cell.append(letter == '"' ? 2 : 1, letter);
    at_start = letter == ';' || (at_start && (letter == ' ' || letter == '"'));
  }
  return cell + '"';
}

}  // namespace homcert::report
