// Reads a verdict without building a tree of its long lists, which can have millions of items.
#pragma once

#include <string_view>

#include "solver/lab/report/report.hpp"

namespace homcert::report {

struct ParsedVerdict {  // NOLINT(bugprone-exception-escape): Json allocates in its destructor
  Json node;            // without those lists
  std::vector<Object> objects;
  std::vector<ListedBar> peaks;
  std::vector<std::vector<ListedBar>> bars;
};

ParsedVerdict parse_verdict(std::string_view text);

}  // namespace homcert::report
