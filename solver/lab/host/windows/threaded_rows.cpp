// Windows cannot fork, so rows are worked in threads. They share the memory, and so no row's can be capped.
#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>

#include "common/format/errors.hpp"
#include "common/format/printable.hpp"
#include "solver/lab/host/native/rows_apart.hpp"

namespace homcert::lab {
namespace {

// From the workers to the caller.
class AnswerQueue {
 public:
  explicit AnswerQueue(size_t rows) : unfinished_(rows) {}

  void add(size_t row, Answer answer) {
    const std::lock_guard lock(mutex_);
    waiting_.emplace_back(row, std::move(answer));
    changed_.notify_one();
  }

  void finish_row() {
    const std::lock_guard lock(mutex_);
    --unfinished_;
    changed_.notify_one();
  }

  // Nothing once every row is finished.
  std::optional<std::pair<size_t, Answer>> next() {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return !waiting_.empty() || unfinished_ == 0; });
    if (waiting_.empty()) return std::nullopt;
    std::pair<size_t, Answer> first = std::move(waiting_.front());
    waiting_.pop_front();
    return first;
  }

 private:
  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<std::pair<size_t, Answer>> waiting_;
  size_t unfinished_;
};

void work_on_row(const RowWork& work, size_t row, AnswerQueue& answers) {
  try {
    work.work(row, [&](Lines lines) {
      for (std::string& line : lines) line = printable(line);
      answers.add(row, {std::move(lines), {}});
    });
  } catch (const std::exception& error) {
    answers.add(row, {{}, say(message_of(error))});
  }
  answers.finish_row();
}

}  // namespace

void run_rows_apart(const RowWork& work, WorkerLimits limits) {
  if (limits.mebibytes) throw InputError("--max-memory cannot be imposed on this system");
  AnswerQueue answers(work.rows.size());
  std::atomic<size_t> next = 0;
  std::vector<std::jthread> workers;
  while (workers.size() < std::min(limits.at_once, work.rows.size())) {
    workers.emplace_back([&](const std::stop_token& stop) {
      for (size_t i = next++; i < work.rows.size() && !stop.stop_requested(); i = next++) {
        work_on_row(work, work.rows[i], answers);
      }
    });
  }
  while (const auto answer = answers.next()) work.done(answer->first, answer->second);
}

}  // namespace homcert::lab
