// Results in words, for both programs.
#pragma once

#include "common/format/certificate.hpp"

namespace homcert {

// "1 hole", "2 holes".
std::string counted(uint64_t count, const std::string& one, const std::string& many);

template <class Text = std::identity>
std::string joined(const auto& items, const char* separator, const Text& text_of = {}) {
  std::string text;
  for (const auto& item : items) text.append(text.empty() ? "" : separator).append(text_of(item));
  return text;
}

// "[495, 12, 0]".
std::string listed(const std::vector<uint64_t>& numbers);

int64_t euler_number(const std::vector<uint64_t>& betti);

// One line for each finding: the count, the components and holes, the groups. A barcode
// has a summary, and then those findings if the claim has the Betti numbers `at` a threshold.
std::vector<std::string> describe(const Head& head, const Claim& claim,
                                  std::optional<Level> at = {});

}  // namespace homcert
