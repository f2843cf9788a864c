find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(CLI11 REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS homology/*.cpp)
add_library(homcert_solver STATIC ${sources})
homcert_target(homcert_solver)
target_link_libraries(homcert_solver PUBLIC homcert_io $<BUILD_INTERFACE:Eigen3::Eigen>)

include(../cmake/Library.cmake)
homcert_public_library(solver)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS cli/*.cpp lab/*.cpp)
add_executable(homcert ${sources})
homcert_target(homcert)
homcert_unity(homcert)
add_subdirectory(lab/report)
add_subdirectory(lab/tune)
# These change with each page, and would take many files with them.
set_source_files_properties("${CMAKE_CURRENT_BINARY_DIR}/lab/report/assets.cpp"
  "${CMAKE_CURRENT_BINARY_DIR}/lab/tune/tune_assets.cpp" PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_compile_definitions(homcert PRIVATE "HOMCERT_VERSION=\"${HOMCERT_VERSION}\"")
target_link_libraries(homcert PRIVATE homcert_solver homcert_recipe CLI11::CLI11)
