// The ways in which the dropped files could be counted.
#pragma once

#include "common/format/json.hpp"
#include "solver/web/dropped.hpp"

namespace homcert::web {

// "ways" has the likeliest first. Each has its "kind" (image, markers, manifest, batch or slices), and the "inputs" of
// `homcert view`, from the dropped folder. "regions" are the files that could be one.
Json plan_counts(const Dropped& dropped);

}  // namespace homcert::web
