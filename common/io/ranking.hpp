// From numbers to the levels and ranks in which a certificate records them (spec, section 11.1).
#pragma once

#include "common/format/certificate.hpp"
#include "common/image/image.hpp"

namespace homcert {

// Of at least one pixel. NaN never enters, and nor does the infinity that passes no threshold.
Filtration sample_levels(const Samples& samples, Order order);

// Ascending, with a list of ranks for each list. A value is finite, or else +inf for "never".
Filtration listed_levels(const std::vector<std::vector<Level>>& lists);

// What has not entered at the threshold then never does.
void stop_levels(Subject& subject, Level threshold);

}  // namespace homcert
