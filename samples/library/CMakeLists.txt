# A program of your own that uses homcert: an installed one, or with -DHOMCERT_GIT=URL a fetched one.
cmake_minimum_required(VERSION 3.22)
project(count_holes LANGUAGES CXX)

set(HOMCERT_GIT "" CACHE STRING "The URL of homcert's repository")
set(HOMCERT_GIT_TAG main CACHE STRING "The commit, tag or branch to fetch")
if(HOMCERT_GIT)
  include(FetchContent)
  FetchContent_Declare(homcert GIT_REPOSITORY "${HOMCERT_GIT}" GIT_TAG "${HOMCERT_GIT_TAG}")
  FetchContent_MakeAvailable(homcert)
else()
  find_package(homcert 1.0 REQUIRED)
endif()

add_executable(count_holes count_holes.cpp)
target_link_libraries(count_holes PRIVATE homcert::solver homcert::checker)
