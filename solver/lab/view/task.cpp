#include "solver/lab/view/task.hpp"

#include "common/format/printable.hpp"
#include "common/io/background.hpp"
#include "solver/lab/view/refusal.hpp"

namespace homcert::view {

Outcome outcome_of(const std::exception& error) {
  if (dynamic_cast<const std::bad_alloc*>(&error) != nullptr) return {{{"error", "there is not enough memory"}}};
  const Json told = {{"error", printable(error.what())}};
  if (dynamic_cast<const Refusal*>(&error) != nullptr) return {told};
  return {{{"error", "this fails for a reason that names a file. Show the names to see it"}}, told};
}

Json outcome_json(const Outcome& outcome, bool blind) {
  Json shown = outcome.nameless;
  if (!blind) shown.update(outcome.named);
  return shown;
}

Task::~Task() {
  stop();
  running_ = {};
}

void Task::require_idle() const {
  const std::lock_guard lock(mutex_);
  if (state_ == "running") throw Refusal("something else is still running; wait for it, or stop it");
}

void Task::start(const std::string& kind, Work work) {
  require_idle();
  running_ = {};
  const std::lock_guard lock(mutex_);
  stop_ = false;
  running_ = in_background([this, work = std::move(work)]() mutable {
    Outcome outcome;
    try {
      outcome = std::exchange(work, {})(*this);  // so that its staged files are gone before the page hears of the end
    } catch (const std::exception& error) {
      outcome = outcome_of(error);
    }
    const std::lock_guard finishing(mutex_);
    state_ = !outcome.nameless.contains("error") ? "done" : stop_ ? "stopped" : "failed";
    outcome_ = std::move(outcome);
  });
  kind_ = kind;
  state_ = "running";
  words_.clear();
  share_ = 0;
  outcome_ = {};
}

void Task::finish(std::function<void()> on_report) {
  on_report_ = std::move(on_report);
  if (running_.valid()) running_.get();
  on_report_ = {};
}

void Task::report(double share, const std::string& nameless_words) {
  {
    const std::lock_guard lock(mutex_);
    share_ = share;
    words_ = nameless_words;
  }
  if (on_report_) on_report_();
}

Json Task::status(bool blind) const {
  const std::lock_guard lock(mutex_);
  Json status = outcome_json(outcome_, blind);
  status.update({{"kind", kind_}, {"state", state_}, {"share", share_}, {"progress", words_}});
  return status;
}

}  // namespace homcert::view
