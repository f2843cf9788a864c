#include "solver/lab/host/windows/child.hpp"

#include <algorithm>

#include "common/wording/message.hpp"

namespace homcert::lab {
namespace {

using windows::Handle;

// As CommandLineToArgvW reads it: backslashes are special only before a quotation mark.
std::wstring quoted_word(const std::string& word) {
  std::wstring text = L"\"";
  size_t backslashes = 0;
  for (const wchar_t letter : windows::wide(word)) {
    if (letter == L'"') text.append(backslashes + 1, L'\\');
    backslashes = letter == L'\\' ? backslashes + 1 : 0;
    text += letter;
  }
  return text.append(backslashes, L'\\') + L'"';
}

// The child inherits these copies and nothing else, or it would hold open the pipes of another thread's child.
class Inheritance {
 public:
  explicit Inheritance(const std::array<HANDLE, 3>& streams) {
    HANDLE self = GetCurrentProcess();
    for (size_t i = 0; i < streams.size(); ++i) {
      HANDLE copy = nullptr;
      if (DuplicateHandle(self, streams[i], self, &copy, 0, TRUE, DUPLICATE_SAME_ACCESS) == 0) continue;
      copies_[i].reset(copy);
      listed_.push_back(copy);
    }
    SIZE_T size = 0;
    InitializeProcThreadAttributeList(nullptr, 1, 0, &size);
    attributes_.resize(size);
    startup.lpAttributeList = reinterpret_cast<LPPROC_THREAD_ATTRIBUTE_LIST>(attributes_.data());
    InitializeProcThreadAttributeList(startup.lpAttributeList, 1, 0, &size);
    UpdateProcThreadAttribute(startup.lpAttributeList, 0, PROC_THREAD_ATTRIBUTE_HANDLE_LIST, listed_.data(),
                              listed_.size() * sizeof(HANDLE), nullptr, nullptr);
    startup.StartupInfo = {.cb = sizeof startup,
                           .dwFlags = STARTF_USESTDHANDLES,
                           .hStdInput = copies_[0].get(),
                           .hStdOutput = copies_[1].get(),
                           .hStdError = copies_[2].get()};
  }
  Inheritance(const Inheritance&) = delete;
  Inheritance& operator=(const Inheritance&) = delete;
  ~Inheritance() { DeleteProcThreadAttributeList(startup.lpAttributeList); }

  STARTUPINFOEXW startup{};

 private:
  std::array<Handle, 3> copies_;
  std::vector<HANDLE> listed_;
  std::vector<char> attributes_;
};

}  // namespace

Child::Child(const std::string& path, const std::vector<std::string>& arguments, const std::array<HANDLE, 3>& streams,
             bool hears_ctrl_c)
    : job_(CreateJobObjectW(nullptr, nullptr)) {
  std::wstring program = windows::wide(path);
  std::ranges::replace(program, L'/', L'\\');
  std::wstring command = L'"' + program + L'"';
  for (const std::string& argument : arguments) command += L' ' + quoted_word(argument);

  // The job holds the child alone. Our programs that it starts have jobs of their own, and a browser is to outlive it.
  JOBOBJECT_EXTENDED_LIMIT_INFORMATION limits{};
  limits.BasicLimitInformation.LimitFlags = JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE | JOB_OBJECT_LIMIT_SILENT_BREAKAWAY_OK;
  SetInformationJobObject(job_.get(), JobObjectExtendedLimitInformation, &limits, sizeof limits);

  Inheritance inheritance(streams);
  // Without a console of ours to share, it would open a window for one.
  const DWORD flags = EXTENDED_STARTUPINFO_PRESENT | CREATE_SUSPENDED | (hears_ctrl_c ? 0 : CREATE_NEW_PROCESS_GROUP) |
                      (GetConsoleCP() == 0 ? DETACHED_PROCESS : 0);
  PROCESS_INFORMATION started{};
  if (CreateProcessW(program.c_str(), command.data(), nullptr, nullptr, TRUE, flags, nullptr, nullptr,
                     &inheritance.startup.StartupInfo, &started) == 0) {
    const std::string cause = "error " + std::to_string(GetLastError()) + " of Windows";
    throw Fault(coded("cannot_run", {{"program", path}, {"cause", cause}}));
  }
  process_.reset(started.hProcess);
  AssignProcessToJobObject(job_.get(), process_.get());
  ResumeThread(Handle(started.hThread).get());
}

bool Child::ends_within(DWORD milliseconds) const {
  return WaitForSingleObject(process_.get(), milliseconds) != WAIT_TIMEOUT;
}

int Child::exit_code() const {
  DWORD code = 2;
  ends_within(INFINITE);
  GetExitCodeProcess(process_.get(), &code);
  return static_cast<int>(std::min<DWORD>(code, 2));
}

void Child::stop() const {
  const Handle undisturbed = windows::undisturbed_mutex(GetProcessId(process_.get()));
  WaitForSingleObject(undisturbed.get(), INFINITE);
  TerminateProcess(process_.get(), 2);
  ends_within(INFINITE);
  ReleaseMutex(undisturbed.get());
}

}  // namespace homcert::lab
