#include "solver/homology/complexes/cell_names.hpp"

#include <charconv>
#include <nlohmann/json.hpp>

#include "common/format/json.hpp"
#include "solver/homology/complexes/first_complex.hpp"

namespace homcert::solver {
namespace {

std::vector<std::string> labels_of(const Head& head) {
  if (head.derived.empty()) return {};
  const Json derived = parse_json(head.derived);
  if (!derived.contains("labels")) return {};
  std::vector<std::string> labels;
  for (const Json& label : as_array(derived.at("labels"), "labels")) {
    labels.push_back(as_string(label, "a label"));
  }
  return labels;
}

// A volume's cycles name millions of cells, so this makes no string of its own.
void append_extents(std::string& text, const std::array<Index, 3>& doubled, size_t axes) {
  constexpr size_t most_digits = 10;
  std::array<char, 3 * (2 * most_digits + 4) + 1> name{'('};
  char* end = name.data() + 1;
  for (size_t axis = 0; axis < axes; ++axis) {
    if (axis > 0) end = std::copy_n(", ", 2, end);
    end = std::to_chars(end, end + most_digits, doubled[axis] / 2).ptr;
    if (doubled[axis] % 2 == 0) continue;
    end = std::copy_n("..", 2, end);
    end = std::to_chars(end, end + most_digits, doubled[axis] / 2 + 1).ptr;
  }
  *end++ = ')';
  text.append(name.data(), static_cast<size_t>(end - name.data()));
}

}  // namespace

CellNames::CellNames(const Head& head)
    : kind_(head.subject.kind), connectivity_(head.subject.connectivity), shape_(head.subject.mask.shape) {
  if (kind_ == ComplexKind::simplicial) {
    labels_ = labels_of(head);
    simplices_.emplace(head.subject.facets);
  } else if (kind_ == ComplexKind::triangulated) {
    simplices_.emplace(triangles_of(head.subject.mask));
  } else if (kind_ == ComplexKind::cubical) {
    cubes_.emplace(head.subject.filtration ? whole_box(shape_) : head.subject.mask, connectivity_);
  }
}

std::string CellNames::vertex_name(Index vertex) const {
  if (kind_ == ComplexKind::simplicial) {
    return vertex < labels_.size() ? labels_[vertex] : std::to_string(vertex);
  }
  const size_t corners_in_row = shape_.back() + 1;
  return '(' + std::to_string(vertex % corners_in_row) + ", " + std::to_string(vertex / corners_in_row) + ')';
}

void CellNames::append_name(std::string& text, size_t degree, Index cell) const {
  if (cubes_) {
    append_extents(text, cubes_->coordinates(degree, cell), shape_.size());
  } else if (simplices_) {
    const char* separator = "[";
    for (const Index vertex : simplices_->vertices(degree, cell)) {
      text += std::exchange(separator, ", ") + vertex_name(vertex);
    }
    text += ']';
  } else {
    text += 'e' + std::to_string(cell + 1);
  }
}

std::string CellNames::legend() const {
  if (kind_ == ComplexKind::matrices) return "e1, e2, ... are the cells of each degree in order";
  if (kind_ == ComplexKind::simplicial) return "a simplex is oriented by its vertices as listed";
  const std::string axes = shape_.size() == 2 ? "(x, y)" : "(x, y, z)";
  if (connectivity_ == Connectivity::face) return axes + " counts pixels from 0";
  return axes + " counts the corners of pixels from 0, so that pixel x lies between x and x + 1";
}

}  // namespace homcert::solver
