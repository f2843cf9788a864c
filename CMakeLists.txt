cmake_minimum_required(VERSION 3.22)
project(homcert LANGUAGES CXX)
include(cmake/Settings.cmake)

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

include(cmake/Install.cmake)

option(BUILD_TESTING "Build the tests" ON)
if(BUILD_TESTING AND HOMCERT_SOURCE_REPLAY)
  enable_testing()
  add_subdirectory(tests)
endif()
