#include "common/platform/process.hpp"

#include <fcntl.h>
#include <io.h>

#include <cerrno>
#include <cstdlib>

#include "common/platform/level_precision.hpp"
#include "common/platform/windows/calls.hpp"

// It needs windows.h before it.
#include <shellapi.h>

namespace homcert {
namespace {

// Windows calls this on each new thread, before anything else runs there.
void NTAPI on_thread(void* /*module*/, DWORD reason, void* /*reserved*/) {
  if (reason == DLL_PROCESS_ATTACH || reason == DLL_THREAD_ATTACH) use_all_digits_of_levels();
}
[[gnu::used, gnu::section(".CRT$XLH")]] const PIMAGE_TLS_CALLBACK thread_callback = on_thread;

// As Windows does by itself. Wine would exit with 0, and a gate would pass.
BOOL WINAPI end_as_interrupted(DWORD /*event*/) { ExitProcess(STATUS_CONTROL_C_EXIT); }

UINT earlier_code_page = 0;

// UTF-8, and the escape that wipes a line of progress.
void prepare_console(DWORD stream) {
  DWORD mode = 0;
  if (GetConsoleMode(GetStdHandle(stream), &mode) == 0) return;
  SetConsoleMode(GetStdHandle(stream), mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING);
  if (GetConsoleOutputCP() == CP_UTF8) return;
  earlier_code_page = GetConsoleOutputCP();
  SetConsoleOutputCP(CP_UTF8);
  std::atexit([] { SetConsoleOutputCP(earlier_code_page); });  // the console outlives this program
}

}  // namespace

std::vector<std::string> start_program(int /*argc*/, char** /*argv*/) {
  SetErrorMode(SEM_FAILCRITICALERRORS | SEM_NOGPFAULTERRORBOX);  // a pipeline cannot answer a dialog
  SetConsoleCtrlHandler(end_as_interrupted, TRUE);
  for (FILE* stream : {stdin, stdout, stderr}) _setmode(_fileno(stream), _O_BINARY);
  std::setvbuf(stderr, nullptr, _IONBF, 0);
  for (const DWORD stream : {STD_OUTPUT_HANDLE, STD_ERROR_HANDLE}) prepare_console(stream);

  // argv has lost every letter that the local code page lacks.
  int count = 0;
  wchar_t** const given = CommandLineToArgvW(GetCommandLineW(), &count);
  std::vector<std::string> words;
  for (int i = 1; i < count; ++i) words.push_back(windows::narrow(given[i]));
  LocalFree(given);
  return words;
}

void outlive_readers() {}  // no signal comes of them

FILE* open_to_read(const std::string& path) {
  windows::Handle file = windows::open_handle(path, GENERIC_READ);
  if (!file) {
    const DWORD attributes = GetFileAttributesW(windows::system_path(path).c_str());
    if (attributes != INVALID_FILE_ATTRIBUTES && (attributes & FILE_ATTRIBUTE_DIRECTORY) != 0) errno = EISDIR;
    return nullptr;
  }
  const int descriptor = _open_osfhandle(reinterpret_cast<intptr_t>(file.release()), _O_RDONLY | _O_BINARY);
  return descriptor < 0 ? nullptr : _fdopen(descriptor, "rb");
}

}  // namespace homcert
