find_package(CLI11 REQUIRED)
# Part of glibc, but a library of its own on macOS.
find_package(Iconv REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS homology/*.cpp)
add_library(homcert_solver STATIC ${sources})
homcert_target(homcert_solver)
homcert_group(homcert_solver all LEVEL -O2)
target_link_libraries(homcert_solver PUBLIC homcert_io)

include(../cmake/Library.cmake)
homcert_public_library(solver)

# All that homcert and homcert-view share. As objects, they reach the linker in the order of their groups.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" cli/*.cpp lab/*.cpp)
list(FILTER sources EXCLUDE REGEX "^(cli/(view_)?main\\.cpp|lab/(outputs|view)/)")
add_library(homcert_lab OBJECT ${sources})
homcert_target(homcert_lab)
add_subdirectory(lab/outputs)
add_subdirectory(lab/report)
add_subdirectory(lab/tune)
set(loops "/(inventory|same_picture)\\.cpp" "pictures\\.cpp" "/report/(labels|levels|objects)\\.cpp"
  "/tune/(ladder|landscape|matching|search|window)\\.cpp")
homcert_group(homcert_lab pixels LEVEL -O2 MATCHING ${loops} WITHOUT common/format/integer.hpp)
homcert_group(homcert_lab objects LEVEL -O2 MATCHING ${loops})
# These change with each page, and would take many files with them.
homcert_group(homcert_lab assets LEVEL -O2 MATCHING "assets\\.cpp")
homcert_group(homcert_lab files LEVEL -Og WITHOUT common/format/integer.hpp)
homcert_group(homcert_lab commands LEVEL -Og MATCHING "/cli/" "/audit/")
homcert_group(homcert_lab lab LEVEL -Og)
target_compile_definitions(homcert_lab PRIVATE "HOMCERT_VERSION=\"${HOMCERT_VERSION}\"")
target_link_libraries(homcert_lab PUBLIC homcert_solver homcert_outputs homcert_recipe PRIVATE CLI11::CLI11 Iconv::Iconv)

add_executable(homcert cli/main.cpp)
homcert_target(homcert)
homcert_group(homcert main LEVEL -O2)
target_link_libraries(homcert PRIVATE homcert_lab homcert_pages)

option(HOMCERT_VIEW "Build homcert-view, which needs libmicrohttpd" ON)
if(HOMCERT_VIEW AND PROJECT_IS_TOP_LEVEL)
  add_subdirectory(lab/view)
endif()
