// The readers of CSV: manifests, marks, and the tables that an audit compares. Any bytes are read or refused.
#include <cstdlib>

#include "common/format/errors.hpp"
#include "solver/lab/audit/compare.hpp"
#include "solver/lab/batch/csv.hpp"
#include "solver/lab/batch/plan.hpp"
#include "solver/lab/tune/point_file.hpp"

namespace {

void unless_refused(const auto& read) {
  try {
    read();
  } catch (const homcert::InputError&) {
  } catch (const homcert::Rejection&) {
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace homcert;
  const std::string bytes(data, data + size);
  unless_refused([&] {
    batch::Plan plan;
    batch::read_manifest_rows(bytes, plan);
    for (const batch::Row& row : plan.rows) {
      if (row.problem.empty() && row.files.empty()) std::abort();
    }
  });
  unless_refused([&] { tune::read_point_table(batch::decode_table(bytes).text); });
  unless_refused([&] { audit::table_differences(audit::plain_text(bytes), "image,count\na,1\n"); });
  return 0;
}
