#pragma once

#include <unistd.h>

#ifdef __APPLE__
#include <crt_externs.h>
#endif

namespace homcert {

inline char** environment() {
#ifdef __APPLE__
  return *_NSGetEnviron();  // a shared library cannot see `environ` there
#else
  return environ;
#endif
}

}  // namespace homcert
