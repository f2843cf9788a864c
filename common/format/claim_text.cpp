#include "common/format/claim_text.hpp"

namespace homcert {
namespace {

std::string power(const std::string& group, uint64_t exponent) {
  return exponent == 1 ? group : group + '^' + std::to_string(exponent);
}

std::string group(uint64_t modulus, uint64_t rank, const std::vector<Integer>& torsion) {
  std::string text = rank == 0 ? "" : power(ring_name(modulus), rank);
  for (auto factor = torsion.begin(); factor != torsion.end();) {
    const auto next = std::find_if(factor, torsion.end(), [&](auto& t) { return t != *factor; });
    text += (text.empty() ? "" : " + ") + power("(Z/" + factor->to_string() + ')', next - factor);
    factor = next;
  }
  return text.empty() ? "0" : text;
}

std::string shape_words(const std::vector<uint64_t>& betti, size_t dimension) {
  const std::string components = counted(betti[0], "component", "components") + ", ";
  if (dimension == 2) return components + counted(betti[1], "hole", "holes");
  return components + counted(betti[1], "tunnel", "tunnels") + ", " +
         counted(betti[2], "cavity", "cavities");
}

std::string count_words(uint64_t count, const SizeFilter& filter, size_t dimension) {
  std::string text = counted(count, "object", "objects");
  if (filter == SizeFilter{}) return text;
  text += " of " + std::to_string(std::max<uint64_t>(filter.min, 1));
  text += filter.max == SizeFilter{}.max ? " or more" : " to " + std::to_string(filter.max);
  return text + (dimension == 2 ? " pixels" : " voxels");
}

void describe_bars(const Head& head, const Claim& claim, std::vector<std::string>& lines) {
  const Filtration& filtration = head.subject.filtration.value();
  const bool high_first = filtration.order == Order::descending;
  if (head.prominence && claim.count) {
    lines.push_back("Count: " + counted(*claim.count, "peak", "peaks") + " of prominence " +
                    level_text(*head.prominence) + " or more");
  }
  lines.push_back("Barcode over " + ring_name(head.modulus) + (high_first ? ", high" : ", low") +
                  " values first");
  for (size_t k = 0; k < claim.bars.size(); ++k) {
    const uint64_t endless = std::ranges::count(claim.bars[k], filtration.never(), &Bar::death);
    lines.push_back("  Degree " + std::to_string(k) + ": " +
                    counted(claim.bars[k].size(), "bar", "bars") + ", of which " +
                    counted(endless, "never ends", "never end"));
  }
  if (head.max_degree) {
    lines.push_back("  Degrees above " + std::to_string(*head.max_degree) + " were not computed");
  }
  if (head.stop_at) {
    lines.push_back("It stops at " + level_text(*head.stop_at) +
                    ": nothing enters later, and the bars that are alive there never end.");
  }
  for (const std::string& key : head.left_out) {
    lines.push_back("The recipe's " + key + " is left out of all these figures.");
  }
}

}  // namespace

std::string counted(uint64_t count, const std::string& one, const std::string& many) {
  return std::to_string(count) + ' ' + (count == 1 ? one : many);
}

std::string listed(const std::vector<uint64_t>& numbers) {
  return '[' + joined(numbers, ", ", [](uint64_t number) { return std::to_string(number); }) + ']';
}

int64_t euler_number(const std::vector<uint64_t>& betti) {
  uint64_t sum = 0;
  for (size_t k = 0; k < betti.size(); ++k) sum += k % 2 == 0 ? betti[k] : -betti[k];
  return static_cast<int64_t>(sum);
}

std::vector<std::string> describe(const Head& head, const Claim& claim, std::optional<Level> at) {
  std::vector<std::string> lines;
  if (head.subject.filtration) describe_bars(head, claim, lines);
  if (claim.betti.empty()) return lines;
  if (at) lines.push_back("At the threshold " + level_text(*at) + ':');
  if (head.subject.is_image() && (claim.count || at)) {
    const size_t dimension = head.subject.mask.dimension();
    if (claim.count && !head.prominence) {
      lines.push_back("Count: " + count_words(*claim.count, head.filter, dimension));
    }
    if (claim.betti.size() >= dimension) {
      lines.push_back("Mask: " + shape_words(claim.betti, dimension));
    }
  } else {
    for (size_t k = 0; k < claim.betti.size(); ++k) {
      lines.push_back('H' + std::to_string(k) + " = " +
                      group(head.modulus, claim.betti[k], claim.torsion[k]));
    }
  }
  lines.push_back("Betti numbers over " + ring_name(head.modulus) + ": " + listed(claim.betti) +
                  (head.max_degree
                       ? ", and the rest were not computed"
                       : ", Euler number " + std::to_string(euler_number(claim.betti))));
  return lines;
}

}  // namespace homcert
