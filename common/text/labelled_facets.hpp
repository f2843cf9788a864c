// Gathers facets by the labels of their vertices, and then numbers the vertices.
#pragma once

#include <string>
#include <unordered_map>
#include <vector>

#include "common/text/complex_files.hpp"
#include "common/text/labels.hpp"

namespace homcert {

class LabelledFacets {
 public:
  explicit LabelledFacets(const TextFile& file) : file_(file) {}

  // A facet without vertices is skipped.
  void add(const Line& line, const std::vector<Label>& labels);

  // True when at least half the labels are in two different facets, as they are in most complexes
  // and in little other text.
  bool labels_recur() const;

  ComplexFiles finish(std::string format) const;

 private:
  void refuse_traces_of_a_table(const std::vector<std::string>& sorted) const;

  const TextFile& file_;
  std::unordered_map<std::string, Index> ids_;  // in order of first appearance
  std::vector<size_t> first_facet_;             // by id
  std::vector<std::vector<Index>> facets_;
};

// Appends a column for the facet with these distinct vertices.
void add_facet(Matrix& facets, std::vector<Index> vertices);

}  // namespace homcert
