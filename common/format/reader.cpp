// From JSON records to the data model (spec, section 2).
#include "common/format/reader.hpp"

#include <charconv>
#include <cmath>
#include <nlohmann/json.hpp>

namespace homcert {
namespace {

template <class Enum, size_t count>
Enum one_of(const Json& node, const char* key, const std::array<std::string_view, count>& names) {
  const std::string& name = as_string(member(node, key), key);
  const auto found = std::ranges::find(names, name);
  if (found == names.end()) malformed(std::string("unknown ") + key + ' ' + name.substr(0, 24));
  return static_cast<Enum>(found - names.begin());
}

const Json& by_degree(const Json& node, const char* key) {
  const Json& list = as_array(member(node, key), key);
  limits::require(list.size(), limits::degrees, "degrees");
  return list;
}

std::vector<uint64_t> naturals(const Json& node, const char* key) {
  return read_each<std::vector<uint64_t>>(by_degree(node, key),
                                          [&](auto& item) { return as_natural(item, key); });
}

Source read_source(const Json& node) {
  require_keys_among(node, {"name", "sha256", "role"});
  Source source{as_string(member(node, "name"), "name"),
                as_string(member(node, "sha256"), "sha256"),
                as_string(member(node, "role"), "role")};
  if (source.sha256.size() != 64 ||
      source.sha256.find_first_not_of("0123456789abcdef") != std::string::npos) {
    malformed("sha256 must be 64 lower-case hexadecimal digits");
  }
  if (source.role != "data" && source.role != "region") malformed("unknown role of a source");
  return source;
}

std::string object_text(const Json& node, const char* key) {
  if (!node.contains(key)) return "";
  if (!node[key].is_object()) malformed(std::string(key) + " must be an object");
  return json_text(node[key]);
}

// The part of a recipe that bears on the verdict even when the sources are not replayed.
void read_recipe(const Json& recipe, Head& head) {
  if (recipe.contains("min_size")) head.filter.min = as_natural(recipe["min_size"], "min_size");
  if (recipe.contains("max_size")) head.filter.max = as_natural(recipe["max_size"], "max_size");
  if (recipe.contains("connectivity") &&
      one_of<Connectivity>(recipe, "connectivity", connectivities) != head.subject.connectivity) {
    throw Rejection("recipe", "the recipe and the complex differ in connectivity");
  }
  const bool triangulated = head.subject.kind == ComplexKind::triangulated;
  if (recipe.contains("triangulate") && recipe["triangulate"] != triangulated) {
    throw Rejection("recipe", "the recipe and the complex differ in triangulation");
  }
  if (!head.subject.filtration) return;
  read_barcode_keys(recipe, head);
  const std::vector<Level>& levels = head.subject.filtration->levels;
  if (head.stop_at && !levels.empty() && !head.subject.is_in(levels.back(), *head.stop_at)) {
    throw Rejection("recipe", "the levels go on past the recipe's stop_at");
  }
}

std::vector<Matrix> read_matrices(Encoding& encoding, const Json& node, const char* key) {
  return read_each<std::vector<Matrix>>(by_degree(node, key),
                                        [&](auto& item) { return encoding.matrix(item); });
}

ChainComplex read_chain_complex(Encoding& encoding, const Json& node) {
  ChainComplex complex{naturals(node, "cells"), read_matrices(encoding, node, "d")};
  uint64_t total = 0;
  for (const uint64_t count : complex.cells) {
    limits::require(count, limits::cells, "cells in a degree");
    total += count;
  }
  limits::require(total, limits::unbacked_cells + encoding.bytes_seen(),
                  "cells declared by a file of this size");
  return complex;
}

Mask read_mask(Encoding& encoding, const Json& node) {
  Mask mask;
  uint64_t pixels = 1;
  for (const uint64_t side : naturals(node, "shape")) {
    if (side == 0) malformed("a side of the mask is 0");
    limits::require(side, limits::side, "pixels along an axis");
    limits::require(pixels *= side, limits::pixels, "pixels");
    mask.shape.push_back(side);
  }
  if (mask.dimension() != 2 && mask.dimension() != 3) malformed("a mask has 2 or 3 axes");
  if (!node.contains("filtration")) encoding.fill(mask, member(node, "mask"));
  return mask;
}

Filtration read_filtration(Encoding& encoding, const Json& node, uint64_t version) {
  if (version < 2) malformed("version 1 has no filtration");
  require_keys_among(node, {"order", "levels", "ranks"});
  Filtration result{
      one_of<Order>(node, "order", orders), encoding.levels(member(node, "levels")), {}};
  const std::vector<Level>& levels = result.levels;
  const Level sign = result.order == Order::ascending ? 1 : -1;
  for (size_t i = 0; i < levels.size(); ++i) {
    if (!std::isfinite(levels[i]) || (i > 0 && sign * levels[i - 1] >= sign * levels[i])) {
      malformed("the levels must be finite, and strictly in their order");
    }
  }
  for (const Json& item : by_degree(node, "ranks")) {
    const Ranks& ranks = result.ranks.emplace_back(encoding.ranks(item));
    if (!ranks.empty() && std::ranges::max(ranks) > result.never()) {
      malformed("a rank is past the levels");
    }
  }
  return result;
}

Subject read_subject(Encoding& encoding, const Json& node, uint64_t version, Budget& budget) {
  Subject subject;
  subject.kind = one_of<ComplexKind>(node, "kind", complex_kinds);
  if (subject.kind == ComplexKind::matrices) {
    require_keys_among(node, {"kind", "cells", "d", "filtration"});
    subject.matrices = read_chain_complex(encoding, node);
  } else if (subject.kind == ComplexKind::simplicial) {
    require_keys_among(node, {"kind", "facets", "filtration"});
    subject.facets = encoding.facets(member(node, "facets"));
  } else if (subject.kind == ComplexKind::cubical) {
    require_keys_among(node, {"kind", "shape", "connectivity",
                              node.contains("filtration") ? "filtration" : "mask"});
    subject.connectivity = one_of<Connectivity>(node, "connectivity", connectivities);
    subject.mask = read_mask(encoding, node);
  } else {
    require_keys_among(node, {"kind", "shape", "mask"});
    subject.mask = read_mask(encoding, node);
    if (subject.mask.dimension() != 2) malformed("only a 2D mask can be triangulated");
  }
  if (!node.contains("filtration")) return subject;
  if (subject.is_image()) {
    budget.allow(limits::work_for_pixels(subject.mask.rows() * subject.mask.width()));
  }
  subject.filtration = read_filtration(encoding, node["filtration"], version);
  return subject;
}

Step read_step(Encoding& encoding, const Json& node, bool filtered) {
  Step step;
  step.kind = one_of<StepKind>(node, "kind", step_kinds);
  if (step.kind == StepKind::explicit_maps) {
    require_keys_among(node, {"kind", "cells", "d", "f", "g", "h", "field"});
    step.result = read_chain_complex(encoding, node);
    step.f = read_matrices(encoding, node, "f");
    step.g = read_matrices(encoding, node, "g");
    step.h = read_matrices(encoding, node, "h");
    if (!node.contains("field")) return step;
  } else {
    require_keys_among(node, {"kind", "cells", "field", filtered ? "mirror" : "field"});
    if (node.contains("mirror")) step.mirror = naturals(node, "mirror");
    if (node.contains("cells")) step.result.cells = naturals(node, "cells");
    step.sweep = member(node, "field") == "sweep";
    if (step.sweep) return step;
  }
  step.field =
      read_each<Field>(by_degree(node, "field"), [&](auto& item) { return encoding.pairs(item); });
  return step;
}

Claim read_claim(Encoding& encoding, const Json& node, bool filtered) {
  Claim claim;
  if (filtered) {
    require_keys_among(node, {"bars", "count"});
    for (const Json& item : by_degree(node, "bars")) {
      std::vector<Bar>& bars = claim.bars.emplace_back();
      for (const auto [birth, death] : encoding.pairs(item)) bars.push_back({birth, death});
    }
  } else {
    require_keys_among(node, {"betti", "torsion", "count"});
    claim.betti = naturals(node, "betti");
    for (const Json& item : by_degree(node, "torsion")) {
      claim.torsion.push_back(
          read_each<std::vector<Integer>>(as_array(item, "torsion"), as_integer));
    }
  }
  if (node.contains("count")) claim.count = as_natural(node["count"], "count");
  return claim;
}

}  // namespace

void require_known_version(const Json& head) {
  if (!head.contains("format") || head["format"] != "homcert") {
    malformed("not a homcert certificate");
  }
  const uint64_t version = as_natural(member(head, "version"), "version");
  if (version == 0) malformed("there is no version 0");
  if (version > format_version) {
    throw InputError("the certificate has format version " + std::to_string(version) +
                     ", which is newer than this program");
  }
}

void read_barcode_keys(const Json& recipe, Head& head) {
  if (recipe.contains("prominence")) head.prominence = json_level(recipe["prominence"]);
  const auto has = [&](const char* key) { return head.version >= 3 && recipe.contains(key); };
  if (has("stop_at")) head.stop_at = json_level(recipe["stop_at"]);
  if (has("max_degree")) head.max_degree = as_natural(recipe["max_degree"], "max_degree");
  // Distances are taken from a mask, so they do reflect the steps that make it.
  const bool is_of_mask = has("distance") && recipe["distance"] == true;
  for (const char* key : {"punctum_min_size", "punctum_max_size", "exclude_edges", "fill_holes"}) {
    if (recipe.contains(key) && !is_of_mask) head.left_out.emplace_back(key);
  }
  for (const char* key : {"min_size", "max_size"}) {
    if (recipe.contains(key)) head.left_out.emplace_back(key);
  }
}

Integer as_integer(const Json& value) {
  if (value.is_number_unsigned() && value.get<int64_t>() < 0)
    return Integer(mpz_class(value.dump()));
  if (value.is_number_integer()) return value.get<int64_t>();
  const auto parsed = value.is_string() ? Integer::parse(as_string(value, "")) : std::nullopt;
  if (!parsed) malformed("a value must be an integer of 64 bits, or a decimal string");
  return *parsed;
}

std::optional<uint64_t> parse_ring(std::string_view name) {
  uint64_t modulus = 0;
  if (!name.empty()) std::from_chars(name.data() + 1, name.data() + name.size(), modulus);
  if (name != ring_name(modulus) || modulus == 1 || modulus >= 1ULL << 31) return {};
  return modulus;
}

Reader::Reader(std::string_view file, Budget& budget) {
  if (file.empty()) malformed("the file is empty");
  if (file.starts_with("<!")) {
    malformed("this is a web page, not a certificate; check a report with homcert audit");
  }
  encoding_ =
      file.starts_with(zstd_magic) ? compressed_encoding(file, budget) : plain_encoding(file);
  const Json& node = encoding_->next_record();
  require_known_version(node);
  require_keys_among(node,
                     {"format", "version", "ring", "complex", "sources", "recipe", "derived"});

  const auto modulus = parse_ring(as_string(member(node, "ring"), "ring"));
  if (!modulus) throw Rejection("ring", "the ring must be Z, or Z and a prime below 2^31");
  head_.modulus = *modulus;
  head_.version = as_natural(node["version"], "version");
  head_.subject = read_subject(*encoding_, member(node, "complex"), head_.version, budget);
  if (node.contains("sources")) {
    head_.sources =
        read_each<std::vector<Source>>(as_array(node["sources"], "sources"), read_source);
  }
  head_.recipe = object_text(node, "recipe");
  head_.derived = object_text(node, "derived");
  if (node.contains("recipe")) read_recipe(node["recipe"], head_);
}

std::optional<Step> Reader::next_step() {
  if (claim_) return {};
  const Json& node = encoding_->next_record();
  if (node.contains("kind")) {
    limits::require(++steps_, limits::steps, "steps");
    return read_step(*encoding_, node, head_.subject.filtration.has_value());
  }
  require_keys_among(node, {"claim"});
  Claim claim = read_claim(*encoding_, member(node, "claim"), head_.subject.filtration.has_value());
  encoding_->require_end();
  claim_ = std::move(claim);
  return {};
}

}  // namespace homcert
