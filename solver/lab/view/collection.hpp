// The images that the view was given. It reads no others.
#pragma once

#include <string>
#include <vector>

#include "solver/lab/batch/row.hpp"
#include "solver/lab/view/invocation.hpp"

namespace homcert::view {

struct Collection {
  enum class Kind { files, folder, manifest };

  Kind kind = Kind::files;
  batch::Plan plan;  // each row's stem names its outputs
  Recipe recipe;     // to start from, without its region
  std::string shared_region;

  std::vector<std::string> files_of(size_t row) const;
  // The row's own, or else the shared one. Empty if there is neither.
  std::string given_region(size_t row) const;
  std::vector<std::string> all_files() const;
};

// It forks, so there must be no other threads yet. Throws InputError.
Collection collect_images(const Invocation& invocation);

}  // namespace homcert::view
