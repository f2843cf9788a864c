// The identities of a reduction, multiplied out on every cell (spec, sections 6.2 and 6.3).
#include "checker/rules/products.hpp"
#include "checker/rules/rules.hpp"

namespace homcert::checker {
namespace {

// A graded map. Its matrix on degree k is matrices[k] if it keeps or raises the degree, and
// matrices[k - 1] if it lowers it. Outside the complex it is zero.
struct Map {
  const std::vector<Matrix>& matrices;
  const Cells &from, &to;
  int shift;

  const Matrix& on_degree(size_t k) const {
    static const Matrix zero;
    const size_t position = shift < 0 ? k - 1 : k;
    return position < matrices.size() ? matrices[position] : zero;
  }
};

Map boundary(const ChainComplex& complex) { return {complex.d, complex.cells, complex.cells, -1}; }

using Identity = Equation<Map>;

Product<Map> operator*(const Map& second, const Map& first) { return {&second, &first}; }
Product<Map> operator-(const Product<Map>& product) { return {product.second, product.first, !product.negative}; }

void check_on_degree(const Context& context, const Identity& identity, size_t k) {
  const Product<Map>& any = identity.sum.front();
  const size_t image_degree = k + any.first->shift + any.second->shift;
  if (image_degree >= any.second->to.size()) return;  // both sides map to the zero module

  Equation<Matrix> equation{identity.name, {}, identity.equals, any.second->to[image_degree], any.first->from[k]};
  for (const auto& [second, first, negative] : identity.sum) {
    equation.sum.push_back({&second->on_degree(k + first->shift), &first->on_degree(k), negative});
  }
  const auto every_row = [](Index /*row*/) { return true; };
  multiply_out(context, equation, every_row, [&](Index row, Index cell) {
    throw Rejection(identity.name, "the two sides differ in row " + std::to_string(row), k, cell);
  });
}

void check_all(const Context& context, const std::vector<Identity>& identities, size_t degrees, Held& held) {
  run_tasks(identities.size() * degrees, context.threads,
            [&](size_t task) { check_on_degree(context, identities[task / degrees], task % degrees); });
  for (const Identity& identity : identities) held.push_back(identity.name);
}

}  // namespace

void check_square_is_zero(const Context& context, const std::string& name, const ChainComplex& complex, Held& held) {
  const Map d = boundary(complex);
  check_all(context, {{name, {d * d}, Equals::zero}}, complex.cells.size(), held);
}

void check_reduction(const Context& context, const ChainComplex& before, const Step& step, Held& held) {
  const Map d = boundary(before);
  const Map d_prime = boundary(step.result);
  const Map f{step.f, before.cells, step.result.cells, 0};
  const Map g{step.g, step.result.cells, before.cells, 0};
  const Map h{step.h, before.cells, before.cells, +1};

  const std::vector<Identity> identities = {
      {"d'd'=0", {d_prime * d_prime}, Equals::zero},
      {"fd=d'f", {f * d, -(d_prime * f)}, Equals::zero},
      {"dg=gd'", {d * g, -(g * d_prime)}, Equals::zero},
      {"fg=id", {f * g}, Equals::identity},
      {"gf+dh+hd=id", {g * f, d * h, h * d}, Equals::identity},
      {"fh=0", {f * h}, Equals::zero},
      {"hg=0", {h * g}, Equals::zero},
      {"hh=0", {h * h}, Equals::zero},
  };
  check_all(context, identities, before.cells.size(), held);
}

// f is onto, since fg = id. So the two differ exactly if they differ after f.
void check_same_boundary(const Context& context, const Cells& before, const Step& step, const ChainComplex& derived,
                         Held& held) {
  if (derived.cells != step.result.cells) throw Rejection("shape", "\"cells\" is not the number of critical cells");
  const Map f{step.f, before, derived.cells, 0}, given = boundary(step.result), d_prime = boundary(derived);
  check_all(context, {{"filtration", {given * f, -(d_prime * f)}, Equals::zero}}, before.size(), held);
}

}  // namespace homcert::checker
