#include "solver/lab/shell_words.hpp"

#include <algorithm>
#include <cstdint>
#include <cstdlib>

#include "common/format/printable.hpp"
#include "common/io/paths.hpp"
#include "common/io/words.hpp"

namespace homcert::solver {
namespace {

bool is_plain_word(std::string_view word, std::string_view signs) {
  const auto is_plain = [&](char letter) {
    return is_letter(letter) || is_digit(letter) || signs.find(letter) != std::string_view::npos;
  };
  return !word.empty() && std::ranges::all_of(word, is_plain);
}

std::string posix_word(const std::string& word) {
  if (is_plain_word(word, "_-+=.,/:@")) return word;
  // $'...' can spell what must not reach a terminal as it is.
  const bool escapes = printable(word) != word;
  std::string text;
  for (const char letter : word) {
    if (escapes && (letter == '\\' || letter == '\'')) text += '\\';
    text += !escapes && letter == '\'' ? "'\\''" : std::string(1, letter);
  }
  return (escapes ? "$'" : "'") + printable(text) + '\'';
}

std::string percent_encoded(const std::string& word) {
  constexpr std::string_view digits = "0123456789ABCDEF";
  std::string text;
  for (const char letter : word) {
    const auto byte = static_cast<uint8_t>(letter);
    text += is_plain_word({&letter, 1}, "_-./") ? std::string{letter}
                                                : std::string{'%', digits[byte / 16], digits[byte % 16]};
  }
  return text;
}

// There a comma makes a list, and typographic apostrophes quote as plain ones do.
std::string powershell_word(const std::string& word) {
  if (is_plain_word(word, "_-+=./:")) return word;
  if (printable(word) != word) return "([uri]::UnescapeDataString('" + percent_encoded(word) + "'))";
  std::string text = word;
  for (const std::string_view mark : {"'", "\u2018", "\u2019", "\u201a", "\u201b"}) {
    for (size_t at = 0; (at = text.find(mark, at)) != std::string::npos; at += 2 * mark.size()) text.insert(at, mark);
  }
  return '\'' + text + '\'';
}

}  // namespace

std::vector<std::string> check_arguments(const std::string& certificate, const std::vector<std::string>& sources,
                                         const std::string& region) {
  std::vector<std::string> arguments{certificate == "-" ? certificate : as_operand(certificate)};
  for (const std::string& source : sources) {
    arguments.insert(arguments.end(), {"--source", as_operand(source)});
  }
  if (!region.empty()) arguments.insert(arguments.end(), {"--region", as_operand(region)});
  return arguments;
}

std::string shell_word(const std::string& word, Shell shell) {
  return shell == Shell::posix ? posix_word(word) : powershell_word(word);
}

std::string shell_command(const std::string& program, const std::vector<std::string>& arguments, Shell shell) {
  std::string command = shell_word(program, shell);
  if (shell == Shell::powershell && command != program) command.insert(0, "& ");  // or it would only be a text
  for (const std::string& argument : arguments) command += ' ' + shell_word(argument, shell);
  return command;
}

std::vector<std::string> shell_words(std::string_view command) {
  std::vector<std::string> words(1);
  enum class Quote { none, plain, with_escapes } quote = Quote::none;
  const auto take = [&](std::string_view wanted) {
    const bool found = command.starts_with(wanted);
    if (found) command.remove_prefix(wanted.size());
    return found;
  };
  while (!command.empty()) {
    if (quote == Quote::none && take(" ")) {
      words.emplace_back();
    } else if (quote == Quote::none && take("$'")) {
      quote = Quote::with_escapes;
    } else if (take("'")) {
      quote = quote == Quote::none ? Quote::plain : Quote::none;
    } else if (quote == Quote::with_escapes && command.size() >= 4 && take("\\x")) {
      words.back() += static_cast<char>(std::strtoul(std::string(command.substr(0, 2)).c_str(), nullptr, 16));
      command.remove_prefix(2);
    } else {
      if (quote != Quote::plain && command.size() > 1) take("\\");
      words.back() += command[0];
      command.remove_prefix(1);
    }
  }
  return words;
}

}  // namespace homcert::solver
