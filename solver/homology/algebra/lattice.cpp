// Plain elimination over Z can double the length of the entries at every pivot. Here the lines
// enter one at a time, and a pivot line is reduced by the later pivots before it is used. The
// entries then depend on the lattice spanned so far and not on the route to it, so that minors of
// the input bound them. This is the idea of Kannan and Bachem, SIAM J. Comput. 8 (1979).
#include "solver/homology/algebra/lattice.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

#include "common/io/stop.hpp"

namespace homcert::solver::lattice {
namespace {

Vector::iterator first_from(Vector& vector, Index index) {
  return std::partition_point(vector.begin(), vector.end(), [index](const Term& term) { return term.index < index; });
}

void rotate_vectors(Vector& x, Vector& y, const Rotation& rotation) {
  Vector new_x;
  Vector new_y;
  add_multiple(new_x, rotation.a, x);
  add_multiple(new_x, rotation.b, y);
  add_multiple(new_y, rotation.c, x);
  add_multiple(new_y, rotation.d, y);
  x = std::move(new_x);
  y = std::move(new_y);
}

// The multiple of the divisor that leaves the least remainder. A tie goes towards zero.
mpz_class nearest_quotient(const mpz_class& value, const mpz_class& divisor) {
  mpz_class quotient = value / divisor;
  if (2 * abs(value - quotient * divisor) > abs(divisor)) quotient += sgn(value) * sgn(divisor);
  return quotient;
}

class Echelon {
 public:
  Echelon(Lines lines, size_t length) : basis_(lines), line_at_(length, none), reduced_at_(lines.lines.size()) {}

  void insert(Index line) {
    while (!basis_.lines[line].empty()) {
      stop_if_asked();
      Index& pivot = line_at_[basis_.lines[line].front().index];
      if (pivot == none) {
        pivot = line;
        ++version_;
        reduce(line);
        return;
      }
      reduce(pivot);
      cancel_first_term(line, pivot);
    }
  }

  void finish() {
    for (auto line = line_at_.rbegin(); line != line_at_.rend(); ++line) {
      if (*line != none) reduce(*line);
    }
    std::erase(line_at_, none);
    for (Vectors* vectors : {&basis_.lines, &basis_.along, &basis_.against}) sort_pivots(*vectors);
  }

 private:
  static constexpr Index none = ~Index{0};

  // The pivot lines trade places among themselves, and no other line moves.
  void sort_pivots(Vectors& vectors) const {
    std::vector<Index> places = line_at_;
    std::ranges::sort(places);
    Vectors sorted;
    for (const Index line : line_at_) sorted.push_back(std::move(vectors[line]));
    for (size_t i = 0; i < places.size(); ++i) vectors[places[i]] = std::move(sorted[i]);
  }

  void cancel_first_term(Index line, Index pivot) {
    const mpz_class lead = basis_.lines[pivot].front().value;
    const mpz_class value = basis_.lines[line].front().value;
    if (mpz_divisible_p(value.get_mpz_t(), lead.get_mpz_t()) != 0) {
      basis_.add(line, -value / lead, pivot);
      return;
    }
    basis_.rotate(pivot, line, euclid(lead, value));
    ++version_;
    reduce(pivot);
  }

  void reduce(Index line) {
    if (std::exchange(reduced_at_[line], version_) == version_) return;
    Vector& terms = basis_.lines[line];
    for (auto term = terms.begin() + 1; term != terms.end();) {
      const Index index = term->index;
      if (const Index pivot = line_at_[index]; pivot != none) {
        const mpz_class& lead = basis_.lines[pivot].front().value;
        basis_.add(line, -nearest_quotient(term->value, lead), pivot);
        term = first_from(terms, index + 1);
      } else {
        ++term;
      }
    }
  }

  Lines basis_;
  std::vector<Index> line_at_;      // the pivot line that starts at each index
  std::vector<size_t> reduced_at_;  // the version at which each line was last reduced
  size_t version_ = 0;              // counts the changes to the pivots
};

}  // namespace

Vectors unit_vectors(size_t count) {
  Vectors vectors(count);
  for (Index i = 0; i < count; ++i) vectors[i].push_back({i, 1});
  return vectors;
}

Vectors transposed(const Vectors& vectors, size_t length) {
  Vectors result(length);
  for (Index i = 0; i < vectors.size(); ++i) {
    for (const Term& term : vectors[i]) result[term.index].push_back({i, term.value});
  }
  return result;
}

// Only the part of x from y's first index onwards is touched: often that is nothing.
void add_multiple(Vector& x, const mpz_class& factor, const Vector& y) {
  if (factor == 0 || y.empty()) return;
  const auto start = first_from(x, y.front().index) - x.begin();
  const auto old_size = static_cast<std::ptrdiff_t>(x.size());
  auto at = start;
  for (const Term& term : y) {
    while (at < old_size && x[at].index < term.index) ++at;
    if (at < old_size && x[at].index == term.index) {
      mpz_addmul(x[at].value.get_mpz_t(), factor.get_mpz_t(), term.value.get_mpz_t());
    } else {
      x.push_back({term.index, factor * term.value});
    }
  }
  std::inplace_merge(x.begin() + start, x.begin() + old_size, x.end(),
                     [](const Term& one, const Term& other) { return one.index < other.index; });
  const auto is_zero = [](const Term& term) { return term.value == 0; };
  x.erase(std::remove_if(x.begin() + start, x.end(), is_zero), x.end());
}

Rotation euclid(const mpz_class& x, const mpz_class& y) {
  mpz_class divisor, a, b;
  mpz_gcdext(divisor.get_mpz_t(), a.get_mpz_t(), b.get_mpz_t(), x.get_mpz_t(), y.get_mpz_t());
  return {a, b, -y / divisor, x / divisor};
}

void rotate_dual(Vectors& along, Vectors& against, Index x, Index y, const Rotation& rotation) {
  rotate_vectors(along[x], along[y], rotation);
  rotate_vectors(against[x], against[y], {rotation.d, -rotation.c, -rotation.b, rotation.a});
}

void Lines::add(Index x, const mpz_class& factor, Index y) {
  add_multiple(lines[x], factor, lines[y]);
  add_multiple(along[x], factor, along[y]);
  add_multiple(against[y], -factor, against[x]);
}

void Lines::rotate(Index x, Index y, const Rotation& rotation) {
  rotate_vectors(lines[x], lines[y], rotation);
  rotate_dual(along, against, x, y, rotation);
}

void hermite_form(Lines lines, size_t length) {
  Echelon echelon(lines, length);
  for (Index line = 0; line < lines.lines.size(); ++line) echelon.insert(line);
  echelon.finish();
}

}  // namespace homcert::solver::lattice
