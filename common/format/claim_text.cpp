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
  return components + counted(betti[1], "tunnel", "tunnels") + ", " + counted(betti[2], "cavity", "cavities");
}

std::string count_words(uint64_t count, const SizeFilter& filter, size_t dimension) {
  std::string text = counted(count, "object", "objects");
  if (filter == SizeFilter{}) return text;
  text += " of " + std::to_string(std::max<uint64_t>(filter.min, 1));
  text += filter.max == SizeFilter{}.max ? " or more" : " to " + std::to_string(filter.max);
  return text + (dimension == 2 ? " pixels" : " voxels");
}

}  // namespace

std::string counted(uint64_t count, const std::string& one, const std::string& many) {
  return std::to_string(count) + ' ' + (count == 1 ? one : many);
}

std::string listed(const std::vector<uint64_t>& numbers) {
  std::string text;
  for (const uint64_t number : numbers) text += (text.empty() ? "" : ", ") + std::to_string(number);
  return '[' + text + ']';
}

int64_t euler_number(const std::vector<uint64_t>& betti) {
  uint64_t sum = 0;
  for (size_t k = 0; k < betti.size(); ++k) sum += k % 2 == 0 ? betti[k] : -betti[k];
  return static_cast<int64_t>(sum);
}

std::vector<std::string> describe(const Head& head, const Claim& claim) {
  std::vector<std::string> lines;
  if (claim.count) {
    const size_t dimension = head.subject.mask.dimension();
    lines.push_back("Count: " + count_words(*claim.count, head.filter, dimension));
    lines.push_back("Mask: " + shape_words(claim.betti, dimension));
  } else {
    for (size_t k = 0; k < claim.betti.size(); ++k) {
      lines.push_back('H' + std::to_string(k) + " = " + group(head.modulus, claim.betti[k], claim.torsion[k]));
    }
  }
  lines.push_back("Betti numbers over " + ring_name(head.modulus) + ": " + listed(claim.betti) + ", Euler number " +
                  std::to_string(euler_number(claim.betti)));
  return lines;
}

}  // namespace homcert
