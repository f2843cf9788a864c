#pragma once

#include <string>
#include <string_view>

namespace homcert {

// The text of a file as UTF-8, with \n for every line end and no byte-order mark. UTF-16 is known
// with or without its mark, and UTF-32 with it; a broken unit of either becomes U+FFFD. Any other
// bytes, such as those of a legacy code page, are kept as they are. Never throws for its input.
std::string decode_text(std::string_view bytes);

}  // namespace homcert
