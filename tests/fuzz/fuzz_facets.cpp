// Facet lists, GAP lists and OFF meshes: any bytes are refused, or give well-formed facets.
#include <cstdlib>
#include <memory>
#include <set>

#include "common/text/complex_files.hpp"

namespace {

void require(bool condition) {
  if (!condition) std::abort();
}

void require_well_formed(const homcert::ComplexFiles& complex) {
  const homcert::Matrix& facets = complex.subject.facets;
  require(facets.width() > 0 && facets.all_ones());
  std::set<homcert::Index> used;
  for (size_t j = 0; j < facets.width(); ++j) {
    const size_t size = facets.column(j).size();
    require(0 < size && size <= homcert::limits::facet_vertices);
    int64_t previous = -1;
    for (const auto entry : facets.column(j)) {
      require(entry.row > previous);
      previous = entry.row;
      used.insert(entry.row);
    }
  }
  require(used.size() == complex.labels.size() && used.size() == facets.height());
  require(std::set(complex.labels.begin(), complex.labels.end()).size() == used.size());
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const homcert::FileBytes file{"input", std::make_shared<std::string>(data, data + size)};
  try {
    const homcert::ComplexFiles complex = homcert::read_complex_files({file}, false);
    if (complex.subject.kind == homcert::ComplexKind::simplicial) require_well_formed(complex);
  } catch (const homcert::InputError&) {
  } catch (const homcert::LimitError&) {
  }
  return 0;
}
