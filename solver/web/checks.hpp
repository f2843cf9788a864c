// Chooses the commands that check the dropped results. No verdict of VERIFIED comes from here.
#pragma once

#include "common/format/json.hpp"
#include "solver/web/dropped.hpp"

namespace homcert::web {

// `pins` has the user's "recipe", "region" and "manifest" as paths, "markers" as names among the dropped files, and
// "ring", "count", "at" and "project_every" as typed. Each check of the result has:
//
//   "name", "kind", "program", "arguments"
//   "compared": whether the originals are among the arguments
//   "obstacle": if the check is not the one that was asked for, its "exit" code, and a "code" or a "message". The
//               program still runs, since it may reject the certificate.
//
// Beside the "checks" stand the "faults" of zip files, and the "unused" files, of which no check speaks.
Json plan_checks(const Dropped& dropped, const Json& pins);

}  // namespace homcert::web
