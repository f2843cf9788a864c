// What all calls of Windows need: its wide text, its paths, its handles and its errors.
#pragma once

#define NOMINMAX 1
#define WIN32_LEAN_AND_MEAN
#include <windows.h>

#include <memory>
#include <string>
#include <string_view>

namespace homcert::windows {

std::wstring wide(std::string_view text);
std::string narrow(std::wstring_view text);

// Absolute, and in the form that may be longer than 260 letters. Empty, which no call takes, if it is no file's name.
std::wstring system_path(const std::string& path);

// Sets errno from the last call's error, unless it has succeeded.
bool succeeded(bool success);

struct Closer {
  void operator()(HANDLE handle) const { CloseHandle(handle); }
};
using Handle = std::unique_ptr<void, Closer>;

// Others may go on using the file. Null, with errno set, if it fails.
Handle open_handle(const std::string& path, DWORD access, DWORD disposition = OPEN_EXISTING, DWORD flags = 0);

// For the many calls that fill a buffer and return the text's length, or else at least the buffer's.
std::wstring text_from(const auto& call) {
  for (std::wstring text(MAX_PATH, L'\0');; text.resize(2 * text.size())) {
    const DWORD size = call(text.data(), static_cast<DWORD>(text.size()));
    if (size < text.size()) return text.substr(0, size);
  }
}

// That process holds it while it must not be ended.
Handle undisturbed_mutex(DWORD process);

}  // namespace homcert::windows
