// Each ROI once cost a pass over the whole mask. So where there were many, pages gave a warning in place of their
// counts.
#include <algorithm>
#include <array>

#include "solver/lab/audit/earlier_pages/pages.hpp"

namespace homcert::audit::earlier {

std::optional<report::Verdict> without_rois(const report::Verdict& verdict, const std::string& template_name) {
  if (verdict.derived.empty() || !(template_name.empty() || template_name.ends_with("-b83d18c416a1"))) return {};
  Json derived = parse_json(verdict.derived);
  uint64_t most_rois = 1ULL << 35;
  for (const Json& side : derived.value("shape", Json::array())) most_rois /= side.get<uint64_t>();
  if (!derived.contains("rois") || derived["rois"].size() <= most_rois) return {};
  derived.erase("rois");
  report::Verdict shown = verdict;
  shown.derived = json_text(derived);
  constexpr std::array<std::string_view, 2> later{"figure_corrected", "roles_unknown"};
  shown.warnings.insert(std::ranges::find_first_of(shown.warnings, later, {}, &Message::code), coded("too_many_rois"));
  return shown;
}

}  // namespace homcert::audit::earlier
