// The pixels from which homcert-proved-check makes a mask by itself: all that a recipe gives before any threshold.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "common/format/certificate.hpp"

namespace homcert::lab {

struct Plane {
  std::string flag;  // by which that checker takes it, such as "--marker"
  std::string name;  // such as "marker-1.npy"
  std::string npy;
};

// The filtered markers, then the region and the stains if there are any. `paths` are the certificate's sources, in
// any order. Throws a "source" Rejection if they are not, and otherwise InputError or LimitError.
std::vector<Plane> replayed_planes(const Head& head, const std::vector<std::string>& paths, unsigned threads = 0);

bool is_exported_plane(std::string_view opening);

}  // namespace homcert::lab
