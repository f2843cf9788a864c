cmake_minimum_required(VERSION 3.22)
if(NOT TARGET homcert_format)
  # Built alone: cmake -S checker
  project(homcert-check LANGUAGES CXX)
  include(../cmake/Settings.cmake)
  add_subdirectory(../common common)
endif()
find_package(CLI11 REQUIRED)

add_library(homcert_checker STATIC
  complexes/cubical.cpp complexes/filtered_grid.cpp complexes/objects.cpp complexes/simplicial.cpp
  rules/chain.cpp rules/identities.cpp rules/morse_complex.cpp rules/normal_form.cpp rules/persistence.cpp
  rules/ring.cpp rules/shape.cpp rules/vector_field.cpp
  bars.cpp by_degree.cpp policy.cpp verdict.cpp verdict_json.cpp verdict_lists.cpp verify.cpp)
homcert_target(homcert_checker)
target_link_libraries(homcert_checker PUBLIC homcert_format)
target_compile_definitions(homcert_checker PUBLIC "$<BUILD_INTERFACE:HOMCERT_VERSION=\"${HOMCERT_VERSION}\">")

if(HOMCERT_SOURCE_REPLAY)
  add_subdirectory(source)
  target_compile_definitions(homcert_checker PUBLIC $<BUILD_INTERFACE:HOMCERT_SOURCE_REPLAY>)
  target_link_libraries(homcert_checker PRIVATE homcert_replay)
endif()


add_executable(homcert-check main.cpp)
homcert_target(homcert-check -O1)
target_link_libraries(homcert-check PRIVATE homcert_checker homcert_pages CLI11::CLI11)

include(../cmake/Library.cmake)
homcert_public_library(checker)

if(CMAKE_CURRENT_SOURCE_DIR STREQUAL CMAKE_SOURCE_DIR)
  include(../cmake/Install.cmake)
endif()
