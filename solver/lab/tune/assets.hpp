#pragma once

#include <string_view>

namespace homcert::tune {

// page.html and page.css, as the build embeds them.
extern const std::string_view page_template, page_style;

}  // namespace homcert::tune
