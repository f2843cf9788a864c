cmake_minimum_required(VERSION 3.22)
project(homcert LANGUAGES CXX)
include(cmake/Settings.cmake)

add_subdirectory(common)
add_subdirectory(checker)

option(BUILD_TESTING "Build the tests" ${PROJECT_IS_TOP_LEVEL})
if(BUILD_TESTING AND PROJECT_IS_TOP_LEVEL)
  enable_testing()
  add_subdirectory(tests)
endif()
