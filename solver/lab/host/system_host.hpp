// The host of the system that the program is built for. Each system defines it in a folder of its own.
#pragma once

#include "solver/lab/host/host.hpp"

namespace homcert::lab {

struct Listener {
  std::function<void(const Message& stage, double share)> on_stage = {};
  std::function<void(const Message& news)> on_news = {};
};

class SystemHost : public Host {
 public:
  explicit SystemHost(Listener listener = {}) : listener_(std::move(listener)) {}

  void require_checker(const std::string& program) const override;
  CheckerRun run_checker(const std::string& program, const Lines& arguments,
                         std::string_view certificate) const override;
  void run_rows(const RowWork& rows, WorkerLimits limits) override;
  Json run_apart(const Json& request, const std::atomic<bool>& stop) override;
  void finish_undisturbed() override;
  void show(const Message& stage, double share) override {
    if (listener_.on_stage && !is_worker) listener_.on_stage(stage, share);
  }
  void tell(const Message& news) override {
    if (listener_.on_news && !is_worker) listener_.on_news(news);
  }

 private:
  static inline thread_local bool is_worker = false;  // only the caller of run_rows speaks to the user
  Listener listener_;
};

}  // namespace homcert::lab
