// The rules for a step's field, in order (spec, sections 6.4 to 6.7 and 11.4). Once each cell has its role, the pairs
// between two degrees need only their own matrix.
#include "checker/rules/rules.hpp"

namespace homcert::checker {

size_t cancel_pairs(const Context& context, FilteredComplex& filtered, Step& step, bool is_barcode, Held& held) {
  ChainComplex& complex = filtered.complex;
  const bool is_explicit = step.kind == StepKind::explicit_maps;
  VectorField field = check_matching(context, complex.cells, std::move(step.field.value()), filtered.mirrored);
  std::vector<size_t> longest(complex.cells.size());
  // If d[1] was dropped, the degrees take turns, so that it is built only once d[0] is gone.
  run_tasks(complex.d.size(), filtered.rebuild_d1 ? 1 : context.threads, [&](size_t k) {
    Matrix& d = complex.d[k];
    if (k == 1 && filtered.rebuild_d1) d = std::exchange(filtered.rebuild_d1, {})();
    longest[k] = check_admissible(context.ring, d, field, k);
    if (is_explicit) check_inverse(context, d, step.h[k], field.roles, k);
    if (is_barcode) split(filtered, field, k);
    if (is_barcode || !is_explicit) d = morse_boundary(context, d, field, k);
    field.pairs[k] = std::vector<Pair>();  // frees them
  });
  held.insert(held.end(), {"field", "nilpotency"});
  if (is_explicit || is_barcode) held.emplace_back(is_explicit ? "inverse" : "filtration");

  for (size_t k = 0; k < complex.cells.size(); ++k) complex.cells[k] = field.critical[k].size();
  if (is_barcode) keep_critical(filtered, field);
  return std::ranges::max(longest) + 1;
}

}  // namespace homcert::checker
