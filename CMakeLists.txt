cmake_minimum_required(VERSION 3.22)
project(homcert LANGUAGES CXX)
include(cmake/Settings.cmake)
option(HOMCERT_PYTHON_PACKAGE "Build the modules of the Python package" OFF)
if(SKBUILD)
  include(python/Requirements.cmake)
endif()

add_subdirectory(common)
add_subdirectory(checker)
if(HOMCERT_SOURCE_REPLAY)
  add_subdirectory(solver)
endif()

if(NOT PROJECT_IS_TOP_LEVEL)
  # Inside another project, only what that links is built, and nothing is installed.
  set_directory_properties(PROPERTIES EXCLUDE_FROM_ALL ON)
  return()
endif()

if(HOMCERT_PYTHON_PACKAGE)
  add_subdirectory(python)
endif()
if(SKBUILD OR EMSCRIPTEN)
  return()
endif()

include(cmake/Install.cmake)

option(BUILD_TESTING "Build the tests" ON)
if(BUILD_TESTING AND HOMCERT_SOURCE_REPLAY)
  enable_testing()
  add_subdirectory(tests)
elseif(HOMCERT_TEST_HELPERS)  # for tests that run a build for another system from outside
  add_subdirectory(tests/dump_image EXCLUDE_FROM_ALL)
  add_subdirectory(tests/recipe EXCLUDE_FROM_ALL)
endif()
