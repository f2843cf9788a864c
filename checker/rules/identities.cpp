// The identities of a reduction, multiplied out on every cell (spec, sections 6.2 and 6.3).
#include "checker/rules/products.hpp"
#include "checker/rules/rules.hpp"

namespace homcert::checker {
namespace {

const Matrix* on_degree(const Map& map, size_t k) {
  static const Matrix zero;
  const size_t position = map.shift < 0 ? k - 1 : k;
  return position < map.matrices.size() ? &map.matrices[position] : &zero;
}

Map boundary(const ChainComplex& complex) { return {complex.d, complex.cells, complex.cells, -1}; }

Product<Map> operator*(const Map& second, const Map& first) { return {second, first}; }
Product<Map> operator-(const Product<Map>& product) {
  return {product.second, product.first, !product.negative};
}

}  // namespace

Identity square_is_zero(const std::string& name, const ChainComplex& complex) {
  const Map d = boundary(complex);
  return {name, {d * d}, Equals::zero};
}

std::vector<Identity> identities_of_reduction(const ChainComplex& before, const Step& step) {
  const Map d = boundary(before);
  const Map d_prime = boundary(step.result);
  const Map f{step.f, before.cells, step.result.cells, 0};
  const Map g{step.g, step.result.cells, before.cells, 0};
  const Map h{step.h, before.cells, before.cells, +1};
  return {
      {"d'd'=0", {d_prime * d_prime}, Equals::zero},
      {"fd=d'f", {f * d, -(d_prime * f)}, Equals::zero},
      {"dg=gd'", {d * g, -(g * d_prime)}, Equals::zero},
      {"fg=id", {f * g}, Equals::identity},
      {"gf+dh+hd=id", {g * f, d * h, h * d}, Equals::identity},
      {"fh=0", {f * h}, Equals::zero},
      {"hg=0", {h * g}, Equals::zero},
      {"hh=0", {h * h}, Equals::zero},
  };
}

// The step's d' must be the one that was derived. f is onto, since fg = id, so it is enough to
// compare them after f.
Identity same_boundary(const Cells& before, const Step& step, const ChainComplex& derived) {
  if (derived.cells != step.result.cells) {
    throw Rejection("shape", "\"cells\" is not the number of critical cells");
  }
  const Map f{step.f, before, derived.cells, 0};
  return {"filtration", {boundary(step.result) * f, -(boundary(derived) * f)}, Equals::zero};
}

void check_on_degree(const Context& context, const Identity& identity, size_t k) {
  const Product<Map>& any = identity.sum.front();
  const size_t image_degree = k + any.first.shift + any.second.shift;
  if (image_degree >= any.second.to.size()) return;  // both sides map to the zero module

  MatrixEquation equation{
      identity.name, {}, identity.equals, any.second.to[image_degree], any.first.from[k]};
  for (const auto& [second, first, negative] : identity.sum) {
    equation.sum.push_back({on_degree(second, k + first.shift), on_degree(first, k), negative});
  }
  const auto every_row = [](Index /*row*/) { return true; };
  multiply_out(context, equation, every_row, [&](Index row, Index cell) {
    throw Rejection(identity.name, "the two sides differ in row " + std::to_string(row), k, cell);
  });
}

}  // namespace homcert::checker
