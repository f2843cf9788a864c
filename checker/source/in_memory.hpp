// What the caller of a library may pin in place of files (certificates-spec/recipe.md, "Data in
// memory").
#pragma once

#include "common/format/certificate.hpp"
#include "common/recipe/arrays.hpp"

namespace homcert::checker {

struct InMemory {
  std::vector<Origin> sources;  // these follow those of --source
  std::optional<Origin> region;
  std::optional<Recipe> recipe;
  std::shared_ptr<const Subject> complex;  // in place of all those
  // As in solve_array; otherwise only a plain mask is compared directly.
  bool nonzero_is_foreground = false;
};

// A certificate of the library's solver names no source: its subject is the caller's complex or
// array, with nothing between. Returns true if that is the case and they agree, and false if there
// is something to replay instead.
bool compare_directly(const Head& head, const InMemory& given, bool has_recipe);

// An array is a source if it has that source's values, whatever their type. The replay is on the
// array as it is, since a certificate that could choose the type could choose how the filters
// round.
Input read_source(const Head& head, const Origin& origin, unsigned threads);

// Sources are found by their hashes, so of two that match the same one, a certificate could have
// either replayed. Throws InputError unless they are the same in type too.
void require_one_type_each(const std::vector<Input>& given);

}  // namespace homcert::checker
