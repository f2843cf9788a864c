// Follows a recipe from source files to the head of a certificate.
#pragma once

#include <string>
#include <vector>

#include "common/format/certificate.hpp"
#include "common/recipe/assessment.hpp"
#include "common/recipe/inputs.hpp"
#include "common/recipe/recipe.hpp"

namespace homcert {

// Notes and warnings may quote files: pass them through printable().
struct Prepared {
  Head head;                       // all but the modulus
  std::string figures;             // head.derived, and those that only a verdict has
  std::vector<std::string> notes;  // what was read, and what was taken as foreground
  std::vector<Message> warnings;   // also in head.derived
  std::vector<Revision> revisions;
};

// The end of apply_recipe for a mask, for a caller who keeps the earlier stages. Adds to the segmentation's warnings.
struct Assessed {
  Assessment assessment;
  std::string derived, figures;  // as above
};
Assessed assess_mask(Segmentation& segmentation);

// Likewise, for a head that has its subject: the recipe's text and version, and its keys that act on any complex.
void record_recipe(Head& head, const Recipe& recipe);

struct PrepareOptions {
  bool colocalize = false;  // demand two or three markers, as `synapses` does
  unsigned threads = 0;     // 1 starts no thread
};

// Throws InputError or LimitError.
Prepared prepare(const std::vector<std::string>& paths, const Recipe& recipe, const PrepareOptions& options = {});

// The same, but head.sources stays empty. Hashing takes far longer than thresholding, so a caller
// in a hurry solves first and then sets head.sources = inputs.sources().
Prepared apply_recipe(const Inputs& inputs, const Recipe& recipe, bool colocalize = false);

}  // namespace homcert
