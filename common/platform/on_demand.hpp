// Functions of a shared library that is loaded when one of them is first called. Loading all the image libraries takes
// longer than counting a typical image, and most runs need one of them or none.
#pragma once

#include <dlfcn.h>

#include <atomic>
#include <exception>
#include <string>

namespace homcert {

// No runtime_error, which would be taken for a fault of the file that is being read.
class BrokenLibrary : public std::exception {
 public:
  explicit BrokenLibrary(const char* library) {
    const char* const cause = dlerror();
    message_ += cause != nullptr ? cause : library;
  }
  const char* what() const noexcept override { return message_.c_str(); }

 private:
  std::string message_ = "cannot load a library: ";
};

// For a command that goes on after a bad file, and so would blame each file for a broken library.
inline void load_all_libraries() {
#ifdef HOMCERT_LOADS_ON_DEMAND
  for (const char* library : {HOMCERT_LIBCRYPTO, HOMCERT_LIBJPEG, HOMCERT_LIBPNG, HOMCERT_LIBTIFF, HOMCERT_LIBZIP}) {
    if (dlopen(library, RTLD_LAZY) == nullptr) throw BrokenLibrary(library);
  }
#endif
}

// Stands in for a function, wherever that is called or taken as a pointer.
template <class Function>
class OnDemand {
 public:
  constexpr OnDemand(const char* library, const char* name) : library_(library), name_(name) {}

  operator Function*() const {
    if (address_ == nullptr) address_ = find();
    return reinterpret_cast<Function*>(address_.load());
  }

 private:
  [[gnu::noinline]] void* find() const {
    void* const library = dlopen(library_, RTLD_LAZY);
    void* const address = library == nullptr ? nullptr : dlsym(library, name_);
    if (address == nullptr) throw BrokenLibrary(library_);
    return address;
  }

  const char *library_, *name_;
  mutable std::atomic<void*> address_ = nullptr;
};

}  // namespace homcert

// In the namespace homcert, hides the library's own function. `library` is the name of its file. A build that names
// no such files links to the functions as usual.
#ifdef HOMCERT_LOADS_ON_DEMAND
#define HOMCERT_FROM(library, name) inline constinit const OnDemand<decltype(::name)> name(library, #name)
#else
#define HOMCERT_FROM(library, name) using ::name
#endif
