// The page that shows which marks a recipe finds and misses, and what else it counts.
#pragma once

#include <string>

#include "solver/lab/tune/tune.hpp"

namespace homcert::tune {

// One file that needs no other. `next_command` may be empty.
std::string tuning_html(const Examples& examples, const Tuning& tuning, const std::string& next_command);

}  // namespace homcert::tune
