// The files beside this one, as the build embeds them.
#pragma once

#include <string_view>

namespace homcert::report::assets {

extern const std::string_view page;    // page.html
extern const std::string_view style;   // page.css
extern const std::string_view script;  // viewer.js and buttons.js

}  // namespace homcert::report::assets
