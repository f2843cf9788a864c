// The data model of a certificate (spec, section 2). Both encodings hold exactly this.
#pragma once

#include <array>

#include "common/format/level.hpp"
#include "common/format/mask.hpp"
#include "common/format/matrix.hpp"

namespace homcert {

constexpr std::string_view zstd_magic = "\x28\xb5\x2f\xfd";
constexpr std::string_view payload_magic = "homcert\n";

using Cells = std::vector<uint64_t>;  // the number of cells in each degree

struct ChainComplex {
  Cells cells;
  std::vector<Matrix> d;  // d[k] maps degree k+1 to degree k
};

enum class ComplexKind { matrices, simplicial, cubical, triangulated };
constexpr std::array<std::string_view, 4> complex_kinds{"matrices", "simplicial", "cubical",
                                                        "triangulated"};
constexpr std::array<std::string_view, 2> connectivities{"full", "face"};

// A level, by its place in the order of entry. The place after the last level stands for "never".
using Rank = uint32_t;
using Ranks = std::vector<Rank, Unfilled<Rank>>;

enum class Order { ascending, descending };
constexpr std::array<std::string_view, 2> orders{"ascending", "descending"};

struct Filtration {
  Order order = Order::ascending;
  std::vector<Level> levels;  // strictly in that order
  std::vector<Ranks>
      ranks;  // one list for the pixels or the facets; for matrices, one for each degree

  Rank never() const { return static_cast<Rank>(levels.size()); }
  bool operator==(const Filtration&) const = default;
};

// What the first complex is built from. Only the members of its kind are filled.
struct Subject {
  ComplexKind kind = ComplexKind::matrices;
  ChainComplex matrices;
  Matrix facets;  // simplicial: a column for each facet, with 1 at its vertices, ascending
  Mask mask;      // cubical and triangulated; with a filtration it has a shape and no words
  Connectivity connectivity = Connectivity::full;
  std::optional<Filtration> filtration;  // makes the certificate that of a barcode

  bool is_image() const {
    return kind == ComplexKind::cubical || kind == ComplexKind::triangulated;
  }
  // Whether a level has entered at a threshold. A pixel has, exactly when it is in that mask.
  bool is_in(Level level, Level threshold) const {
    if (filtration.value().order == Order::descending) return level >= threshold;
    return is_image() ? level < threshold : level <= threshold;
  }
};

struct Source {
  std::string name;  // a label for people: never opened, never verified
  std::string sha256;
  std::string role;  // "data" or "region"
};

// All that comes before the steps.
struct Head {
  uint64_t modulus = 2;  // of the ring; 0 is Z
  Subject subject;
  std::vector<Source> sources;
  std::string recipe;   // a JSON object, as text; empty when there is none
  std::string derived;  // likewise: what the recipe found, such as Otsu's threshold
  SizeFilter filter;    // repeats what `recipe` says
  uint64_t version = 1;
  // These repeat what the `recipe` of a barcode says.
  std::optional<Level> prominence;
  std::vector<std::string> left_out;  // its keys that change a mask, and that no bar reflects
  std::optional<Level> stop_at;
  std::optional<uint64_t> max_degree;
};

struct Pair {
  Index source;  // in degree k
  Index target;  // in degree k+1
  bool operator==(const Pair&) const = default;
};
using Field = std::vector<std::vector<Pair>>;  // by the degree of the sources

enum class StepKind { explicit_maps, compact };
constexpr std::array<std::string_view, 2> step_kinds{"explicit", "compact"};

struct Step {
  StepKind kind = StepKind::explicit_maps;
  ChainComplex result;  // a compact step has no d, and may leave out the cells
  std::optional<Field> field;
  bool sweep = false;  // compact, and the field is the sweep of a cubical complex
  std::vector<Matrix> f, g, h;
  std::vector<uint64_t> mirror;  // the degrees whose pairs follow the mirror image of `filtration`
};

struct Bar {
  Rank birth, death;
  bool operator==(const Bar&) const = default;
};
using Barcode = std::vector<std::vector<Bar>>;  // by degree

// A barcode's has bars, and no Betti numbers or torsion.
struct Claim {
  std::vector<uint64_t> betti;
  std::vector<std::vector<Integer>> torsion;
  std::optional<uint64_t> count;  // images only: of objects, or of a barcode's peaks
  Barcode bars;
};

inline std::string ring_name(uint64_t modulus) {
  return modulus == 0 ? "Z" : "Z" + std::to_string(modulus);
}

}  // namespace homcert
