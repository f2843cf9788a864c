// Binds a certificate to the user's own files (certificates-spec/recipe.md, "Replay").
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "common/format/certificate.hpp"

namespace homcert::checker {

struct InMemory;

// The paths of --source, --region and --recipe.
struct Pins {
  std::vector<std::string> sources;
  std::optional<std::string> region, recipe;
  const InMemory* in_memory = nullptr;
  bool barcode = false;     // asked for by a flag, so that the recipe's file need not say it
  bool are_shared = false;  // with further certificates, for which the files stay open
};

// Requires the pinned recipe. If files are pinned, follows the recipe on them and requires the same
// subject and derived values; head.derived becomes that of the replay. Returns the path that
// matched each of head.sources. Adds the names of the checks that held to `checks`. Throws a
// "recipe" or "source" Rejection, InputError or LimitError. With `threads` == 1 it starts none.
std::vector<std::string> require_origin(Head& head, const Pins& pins, unsigned threads,
                                        std::vector<std::string>& checks);

// What a verdict says of replayed derived values, beyond repeating them.
struct Remarks {
  std::vector<std::string> lines, warnings;
  std::string densities;  // a JSON object, as text
};
Remarks remarks_on(const Head& replayed, std::optional<uint64_t> count);

}  // namespace homcert::checker
