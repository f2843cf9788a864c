#include "common/platform/path_spelling.hpp"

#include <fnmatch.h>

#include <clocale>
#include <cwctype>

#ifdef __APPLE__
#include <xlocale.h>

#include "common/io/words.hpp"
#endif

namespace homcert {

std::string with_slashes(std::string path) { return path; }

size_t root_size(std::string_view path) { return path.starts_with('/') ? 1 : 0; }

std::string name_key(const std::string& name) {
#ifdef __APPLE__
  return lower_case(name);
#else
  return name;
#endif
}

bool matches_pattern(const std::string& pattern, const std::string& name) {
  return fnmatch(pattern.c_str(), name.c_str(), 0) == 0;
}

char32_t lower_letter(char32_t code) {
  static const locale_t unicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
  return unicode != nullptr ? towlower_l(code, unicode) : std::towlower(code);
}

}  // namespace homcert
