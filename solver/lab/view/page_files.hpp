#pragma once

#include <map>
#include <string>
#include <string_view>

namespace homcert::view {

// The files of page/, and the report's viewer and style, as the build embeds them. By address, such as "/main.js".
const std::map<std::string, std::string_view>& page_files();

}  // namespace homcert::view
