// What the page has chosen, kept here so that a reload loses nothing, and the answers to its requests.
#pragma once

#include <map>
#include <mutex>
#include <random>

#include "solver/lab/view/actions.hpp"
#include "solver/lab/view/workbench.hpp"

namespace homcert::view {

constexpr const char* cannot_save =
    "nothing can be saved, since the output folder cannot be written; start again with --output FOLDER";

// Threads may share one.
class Session {
 public:
  // Throws InputError.
  explicit Session(Invocation invocation);

  // Nothing if there is no such request. A failure is an answer with an "error".
  std::optional<Json> answer(const std::string& name, const Json& request);

  // Nothing while the names are hidden, since results are full of them.
  std::optional<std::string> read_result(const std::string& path) const;

  bool can_save() const { return output_.is_writable(); }
  void stop_task() { task_.stop(); }
  // Where there are no threads, a task runs only now. `on_progress` gets its status.
  void finish_task(const std::function<void(const Json&)>& on_progress) {
    task_.finish([&] { on_progress(task_.status(is_blind())); });
  }

  // Once no request can come: saves the regions, marks and thresholds that are in no file yet. Returns lines for the
  // terminal.
  std::vector<std::string> save_the_rest();
  // Likewise, as a recipe on one line. Empty if no page was opened.
  std::string last_settings() const;

 private:
  // What a request says of the page.
  struct Present {
    size_t row;
    Settings settings;
    Drawing drawing;
  };

  void start_with_points(const std::string& path);
  void arrange(bool blind);
  bool is_blind() const;
  size_t row_in(const Json& request) const;  // under state_mutex_
  void remember(const Json& request);
  Present present_in(const Json& request);
  std::string save_marks(size_t row, const std::vector<tune::Place>& marks);
  Json save_own_thresholds(const Settings& settings);
  std::vector<std::string> save_last_thresholds();
  Trial trial_of(const Present& present) const;
  std::vector<Drawing> all_drawings() const;
  Json started(const std::string& kind, const std::function<Task::Work()>& prepare);

  Json on_session(const Json& request);
  Json on_blind(const Json& request);
  Json on_remember(const Json& request);
  Json on_preview(const Json& request);
  Json on_save(const Json& request);
  Json on_fit(const Json& request);
  Json on_certify(const Json& request);
  Json on_batch(const Json& request);
  Json on_task(const Json& request);
  Json on_stop(const Json& request);

  const Invocation invocation_;
  const Collection collection_;
  OutputFolder output_;

  mutable std::mutex state_mutex_;
  bool blind_ = false;
  std::mt19937_64 chance_{invocation_.seed};
  std::vector<size_t> order_;  // the rows as the page lists them
  // Of the first in that order. Each order has new ids, so none tells of a name, and an old tab's fit no image.
  uint64_t first_id_ = static_cast<uint32_t>(chance_());
  size_t row_ = 0;
  Json settings_, display_ = Json::object();  // as the page sent them
  Settings usable_settings_;                  // the last that were not half typed
  uint64_t changed_ = 0;                      // by the browser's clock
  std::vector<Drawing> drawings_;
  std::vector<std::string> saved_marks_;  // for each row, the bytes that are known to be in a file

  std::mutex bench_mutex_;
  Workbench bench_;

  std::mutex start_mutex_;
  Task task_;  // last, so that its work ends before the rest goes
};

}  // namespace homcert::view
