// The one slow thing that the view is doing: a fit, a certificate or a batch. The page asks how far it is.
#pragma once

#include <atomic>
#include <functional>
#include <future>
#include <mutex>
#include <nlohmann/json.hpp>

#include "common/format/json.hpp"

namespace homcert::view {

// What is `named` is withheld while the names are hidden.
struct Outcome {
  Json nameless = Json::object(), named = Json::object();
};

// The "error" that a page may show for this exception.
Outcome outcome_of(const std::exception& error);
Json outcome_json(const Outcome& outcome, bool blind);

class Task {
 public:
  using Work = std::function<Outcome(Task&)>;

  Task() = default;
  Task(const Task&) = delete;
  Task& operator=(const Task&) = delete;
  ~Task();

  // These two throw a Refusal while one is running.
  void require_idle() const;
  void start(const std::string& kind, Work work);

  // Where there are no threads, the work is done only here. `on_report` follows each report.
  void finish(std::function<void()> on_report);

  void stop() { stop_ = true; }
  Json status(bool blind) const;

  // For the work itself.
  const std::atomic<bool>& stop_flag() const { return stop_; }
  void report(double share, const std::string& nameless_words);

 private:
  mutable std::mutex mutex_;
  std::future<void> running_;
  std::function<void()> on_report_;
  std::atomic<bool> stop_ = false;
  std::string kind_, state_ = "none", words_;
  double share_ = 0;
  Outcome outcome_;
};

}  // namespace homcert::view
