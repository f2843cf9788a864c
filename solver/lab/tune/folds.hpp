// The parts that are left out in turn, to score a recipe on marks that it was not fitted to.
#pragma once

#include <cstddef>
#include <vector>

#include "solver/lab/tune/example.hpp"

namespace homcert::tune {

constexpr size_t most_folds = 5;
constexpr size_t fewest_marks = 5;

// Whole images if their marks are shared out well enough, or else strips with equal numbers of marks.
class Folds {
 public:
  explicit Folds(const std::vector<Example>& examples);

  size_t count() const { return count_; }
  bool by_image() const { return by_image_; }
  size_t of(size_t example, const Place& place) const;

 private:
  struct Strips {
    size_t first_fold = 0;
    double Place::*axis = &Place::x;
    std::vector<double> cuts;
  };

  size_t count_;
  bool by_image_;
  std::vector<Strips> strips_;
};

}  // namespace homcert::tune
