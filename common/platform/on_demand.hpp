// Functions of a shared library that is loaded when one of them is first called. Loading all the image libraries takes
// longer than counting a typical image, and most runs need one of them or none.
#pragma once

#include <dlfcn.h>

#include <atomic>
#include <stdexcept>
#include <string>

namespace homcert {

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
  // No InputError, which would blame the file that is being read.
  [[gnu::noinline]] void* find() const {
    void* const library = dlopen(library_, RTLD_LAZY);
    void* const address = library == nullptr ? nullptr : dlsym(library, name_);
    if (address != nullptr) return address;
    const char* const cause = dlerror();
    throw std::runtime_error(std::string("cannot load a library: ") + (cause != nullptr ? cause : library_));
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
