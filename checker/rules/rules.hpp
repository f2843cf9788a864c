// The rules, in the order of the spec's section 6. Each returns only if it holds, and otherwise
// throws a Rejection. None starts a thread: where a rule takes one degree, by_degree.cpp applies it
// to them all. Those that are given `held` add the names of their checks to it.
#pragma once

#include "checker/rules/equation.hpp"

namespace homcert::checker {

using Held = std::vector<std::string>;

// 6.1 `shape`. These also reduce every value, so that from here on an entry is stored exactly when
// it is not zero in the ring.
void admit_complex(const Ring& ring, ChainComplex& complex);
void admit_maps(const Ring& ring, const Cells& before, Step& step);

// 6.2 `dd=0`, and 6.3, the identities of a reduction. They refer to these arguments, and must hold
// on each degree.
Identity square_is_zero(const std::string& name, const ChainComplex& complex);
std::vector<Identity> identities_of_reduction(const ChainComplex& before, const Step& step);
void check_on_degree(const Context& context, const Identity& identity, size_t k);

enum class Role : uint8_t { critical, source, target };
using Roles = std::vector<std::vector<Role>>;  // by degree, then by cell

// In a mirrored degree (section 11.4) d[k] is transposed, and `pairs` has each the other way round.
// So a pair's `source` is always a row of d[k], and its `target` a column.
struct VectorField {
  Roles roles;
  Field pairs;  // once a degree is admissible, each comes after all that its V-paths reach
  Degrees mirrored;
  std::vector<Indices> critical;

  // The degrees of the rows and of the columns of d[k].
  size_t rows(size_t k) const { return k + (mirrored >> k & 1); }
  size_t columns(size_t k) const { return k + 1 - (mirrored >> k & 1); }
};

// The coefficient of the source in the boundary of its target. Columns are short, so to read on
// past it is quicker than to branch.
inline Integer incidence(const Matrix& d, Pair pair) {
  const Matrix::Column faces = d.column(pair.target);
  size_t place = faces.size();
  for (size_t i = 0; i < faces.size(); ++i) place = faces.rows[i] == pair.source ? i : place;
  return place == faces.size() ? 0 : d.all_ones() ? 1 : faces.values[place];
}

// 6.4 `field`: none of the `cells` cells of degree k is in two pairs. Gives them their roles.
void check_matching(VectorField& field, size_t k, size_t cells);
// The rest of 6.4, and 6.5 `nilpotency`, for the pairs of d = d[k]. Returns the most of them on one
// V-path.
size_t check_admissible(const Ring& ring, const Matrix& d, VectorField& field, size_t k);
// 6.6 `inverse`.
void check_inverse(const Context& context, const Matrix& d, const Matrix& h, const Roles& roles,
                   size_t k);
// 6.7: d' = d₃₃ − d₃₁ h d₂₃ on the critical cells, found along the V-paths.
Matrix morse_boundary(const Context& context, const Matrix& d, const VectorField& field, size_t k);

// 6.9 `normal form`, from which the homology is read without a rank, and 6.10 `claim`.
Claim read_homology(const Context& context, const ChainComplex& complex, Held& held);
void check_claim(const Claim& claimed, const Claim& found, Held& held);

// The rules for a barcode (section 11). A step that passes `filtration` splits the complex into its
// result and one bar for each pair.

// 11.1: the ring is a field, and there is one rank for each pixel, facet or cell. 11.3 `levels`.
void admit_filtration(const Ring& ring, const Subject& subject);
void check_levels(const FilteredComplex& filtered, Held& held);

// The mirror image of `filtration` is the rule itself on the transposed matrix, with the ranks
// reversed. So this leaves d[k] transposed for these degrees k, and upright for the others.
void set_mirrors(Budget& budget, FilteredComplex& filtered, const std::vector<uint64_t>& degrees);

// 11.4 `filtration`, for the pairs of d[k]. Once that holds, their bars can be split off.
void check_filtration(const FilteredComplex& filtered, const VectorField& field, size_t k);
void split(FilteredComplex& filtered, const VectorField& field, size_t k);
// Drops the ranks and pixels of the cells that are paired.
void keep_critical(FilteredComplex& filtered, const VectorField& field);
// An explicit step must keep the critical cells as its basis, or their ranks would mean nothing.
Identity same_boundary(const Cells& before, const Step& step, const ChainComplex& derived);
// 11.9: the bars up to a degree need the cells of only one more, and of those only the ones with a
// boundary.
void keep_degrees(FilteredComplex& filtered, size_t degrees);
void drop_top_cycles(FilteredComplex& filtered);
// Once d is zero, each cell that is left is a bar that never ends.
void split_the_rest(FilteredComplex& filtered, Rank never);

}  // namespace homcert::checker
