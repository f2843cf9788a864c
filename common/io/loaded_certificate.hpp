// A certificate held in memory whole. The checker never does that.
#pragma once

#include "common/format/certificate.hpp"

namespace homcert {

struct Certificate {
  Head head;
  std::vector<Step> steps;
  Claim claim;
  uint64_t checking_work = 0;  // as the solver estimates it; a file does not say
};

// From either encoding. Throws InputError, naming the file, if it cannot be read or is malformed.
Certificate load_certificate(const std::string& path, std::optional<uint64_t> max_work = {});

}  // namespace homcert
