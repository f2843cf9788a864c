// The largest one-to-one matching of marks with objects whose centres are closer than a tolerance.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "common/format/mask.hpp"
#include "common/recipe/recipe.hpp"
#include "solver/lab/tune/marks.hpp"

namespace homcert::tune {

struct Object {
  double x = 0, y = 0, z = 0;  // its centroid
  uint64_t size = 0;
};

// The connected sets that the recipe counts.
std::vector<Object> counted_objects(const Mask& mask, const Recipe& recipe);

class MarkIndex {
 public:
  MarkIndex(std::vector<Place> marks, double tolerance, const std::vector<size_t>& shape);

  const std::vector<Place>& marks() const { return marks_; }
  // All marks that reach the object, and some that do not.
  std::span<const uint32_t> around(const Object& object) const;
  bool reaches(size_t mark, const Object& object) const;

 private:
  std::vector<Place> marks_;
  double tolerance_, side_;
  size_t columns_, rows_;
  std::vector<std::vector<uint32_t>> squares_;
};

// Grows by augmenting paths, so it is a largest matching after each object, and what is matched stays so.
class Matching {
 public:
  explicit Matching(const MarkIndex& index);

  // The mark that is matched now and was not before, if there is one. The object must outlive this.
  std::optional<size_t> add(const Object& object);

 private:
  struct Step {
    uint32_t mark;
    size_t from;  // the step whose object would move to this mark
  };

  const MarkIndex& index_;
  std::vector<const Object*> partner_;
  std::vector<uint8_t> seen_;
  std::vector<Step> steps_;
};

}  // namespace homcert::tune
