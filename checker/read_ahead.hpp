// Reads the next step while the caller checks this one, since explicit steps take long to read. The
// caller gets the steps and the errors in the order of the file, but either thread may be the one
// to exhaust the budget.
#pragma once

#include <future>

#include "common/format/reader.hpp"

namespace homcert::checker {

class ReadAhead {
 public:
  // Unless it is `threaded` and the system has a thread to spare, each step is read when it is
  // asked for.
  ReadAhead(Reader& reader, Budget& budget, bool threaded)
      : reader_(reader),
        budget_(budget),
        policy_(threaded ? std::launch::async | std::launch::deferred : std::launch::deferred) {
    start();
  }

  // A step is under way only if the check has failed. `next_` will wait for it, and to close the
  // budget stops it early.
  ~ReadAhead() {
    if (next_.valid()) budget_.close();
  }

  std::optional<Step> next_step() {
    std::optional<Step> step = next_.get();
    if (step) start();
    return step;
  }

 private:
  void start() { next_ = std::async(policy_, &Reader::next_step, &reader_); }

  Reader& reader_;
  Budget& budget_;
  std::launch policy_;
  std::future<std::optional<Step>> next_;
};

}  // namespace homcert::checker
