// Says in words how a file differs from the one that the verdicts give. No words means no difference.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace homcert::audit {

// A text file without what saving it again may change: its encoding, line ends and final blank lines.
std::string plain_text(std::string_view bytes);

// `shown` is plain text. All markup counts, and pictures count by their pixels.
std::vector<std::string> page_differences(std::string_view shown, std::string_view made);

// By their cells, so that a spreadsheet may have saved it with other quotes or separators.
using Table = std::vector<std::vector<std::string>>;
Table read_table(std::string_view text);
std::vector<std::string> table_differences(std::string_view shown, std::string_view made);

// For any other text.
std::vector<std::string> line_differences(std::string_view shown, std::string_view made);

// Label images, by their pages, tags and pixels. These are the files' bytes.
bool same_labels(const std::string& shown, const std::string& made);

// Both are what follows "data:image/" in a page.
bool same_picture(std::string_view shown, std::string_view made);

}  // namespace homcert::audit
