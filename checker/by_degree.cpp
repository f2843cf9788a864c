#include "checker/by_degree.hpp"

namespace homcert::checker {

void check_identities(const Threaded& context, const std::vector<Identity>& identities,
                      Held& held) {
  const size_t degrees = identities.at(0).sum.at(0).first.from.size();
  run_tasks(identities.size() * degrees, context.threads, [&](size_t task) {
    check_on_degree(context, identities[task / degrees], task % degrees);
  });
  for (const Identity& identity : identities) held.push_back(identity.name);
}

// In the order of the spec's sections 6.4 to 6.7 and 11.4. Once each cell has its role, the pairs
// between two degrees need only their own matrix.
size_t cancel_pairs(const Threaded& context, FilteredComplex& filtered, Step& step, bool is_barcode,
                    Held& held) {
  ChainComplex& complex = filtered.complex;
  const size_t degrees = complex.cells.size();
  const bool is_explicit = step.kind == StepKind::explicit_maps;
  VectorField field{Roles(degrees), std::move(step.field.value()), filtered.mirrored,
                    std::vector<Indices>(degrees)};
  if (field.pairs.size() + 1 != degrees) {
    throw Rejection("shape", "the field must have " + std::to_string(degrees - 1) + " lists");
  }
  run_tasks(degrees, context.threads,
            [&](size_t k) { check_matching(field, k, complex.cells[k]); });

  std::vector<size_t> longest(degrees);
  // If d[1] was dropped, the degrees take turns, so that it is built only once d[0] is gone.
  run_tasks(degrees - 1, filtered.rebuild_d1 ? 1 : context.threads, [&](size_t k) {
    Matrix& d = complex.d[k];
    if (k == 1 && filtered.rebuild_d1) d = std::exchange(filtered.rebuild_d1, {})();
    longest[k] = check_admissible(context.ring, d, field, k);
    if (is_explicit) check_inverse(context, d, step.h[k], field.roles, k);
    if (is_barcode) check_filtration(filtered, field, k);
    if (is_barcode) split(filtered, field, k);
    if (is_barcode || !is_explicit) d = morse_boundary(context, d, field, k);
    field.pairs[k] = std::vector<Pair>();  // frees them
  });
  held.insert(held.end(), {"field", "nilpotency"});
  if (is_explicit || is_barcode) held.emplace_back(is_explicit ? "inverse" : "filtration");

  for (size_t k = 0; k < degrees; ++k) complex.cells[k] = field.critical[k].size();
  if (is_barcode) keep_critical(filtered, field);
  return std::ranges::max(longest) + 1;
}

}  // namespace homcert::checker
