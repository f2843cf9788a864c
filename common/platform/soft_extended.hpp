#pragma once

// Boost 1.74 would use a part of C++98 that libc++ no longer has.
#ifndef BOOST_NO_CXX98_FUNCTION_BASE
#define BOOST_NO_CXX98_FUNCTION_BASE
#endif

#include <boost/multiprecision/cpp_bin_float.hpp>

namespace homcert {

// The long double of x86, in software.
using SoftExtended = boost::multiprecision::cpp_bin_float_double_extended;

}  // namespace homcert
