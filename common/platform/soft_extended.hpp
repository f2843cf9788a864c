#pragma once

// Boost 1.74 would use a part of C++98 that libc++ no longer has.
#ifndef BOOST_NO_CXX98_FUNCTION_BASE
#define BOOST_NO_CXX98_FUNCTION_BASE
#endif

#include <boost/multiprecision/cpp_bin_float.hpp>

namespace homcert {

// One operation as x86 does it on its long doubles, but in software.
long double soft_extended(auto operation, long double one, long double other) {
  using Soft = boost::multiprecision::cpp_bin_float_double_extended;
  return static_cast<long double>(operation(Soft(one), Soft(other)));
}

}  // namespace homcert
