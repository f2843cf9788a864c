// Scores recipes on the examples, by the very steps with which `synapses` will apply them.
#pragma once

#include <vector>

#include "solver/lab/tune/candidates.hpp"
#include "solver/lab/tune/ladder.hpp"
#include "solver/lab/tune/landscape.hpp"
#include "solver/lab/tune/matching.hpp"
#include "solver/lab/tune/window.hpp"

namespace homcert::tune {

struct Fitted {
  double merit = -1;
  Recipe recipe;
  FoldScores scores;
};

class Search {
 public:
  Search(const std::vector<Example>& examples, const Candidates& candidates, const Folds& folds, double tolerance,
         size_t threads);

  // The best recipe with these filters: by all marks, and then with each fold left out.
  std::vector<Fitted> fit(const Recipe& filters);

 private:
  // An example, cut down to its window.
  struct Part {
    Window window;
    Segmentation segmentation;
    MarkIndex index;
    std::vector<size_t> mark_folds;
  };

  std::vector<Ladder> apply(const Recipe& filters);
  Level threshold(const std::vector<Ladder>& ladders, size_t marker, double height) const;
  Landscape survey(const std::vector<Ladder>& ladders) const;
  // Adds to the scores, which are by least size.
  void score(size_t part, const Mask& mask, std::vector<FoldScores>& scores) const;

  const Candidates& candidates_;
  const Folds& folds_;
  double tolerance_;
  size_t threads_;
  std::vector<Part> parts_;
  std::vector<size_t> rungs_;
};

}  // namespace homcert::tune
