#include "solver/lab/source_guard.hpp"

#include "common/image/ome_set.hpp"
#include "common/io/atomic_file.hpp"
#include "solver/lab/batch/files.hpp"

namespace homcert::solver {

void require_no_part_of(const std::string& output, const std::vector<std::string>& sources) {
  require_not_an_input(output, sources);
  // An earlier certificate or report is no member of a set, and need not cost a second reading of the sources.
  if (batch::kind_of(output) != batch::FileKind::regular) return;
  if (!looks_like_image(first_bytes(output)) && !output.ends_with(".ome") && !output.ends_with(".xml")) return;
  for (const std::string& path : sources) {
    if (batch::kind_of(path) != batch::FileKind::regular) continue;
    for (const FileBytes& member : read_ome_set(open_file(path))) require_not_an_input(output, {member.name});
  }
}

}  // namespace homcert::solver
