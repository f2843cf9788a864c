find_package(CLI11 REQUIRED)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(JPEG REQUIRED)
find_package(OpenSSL REQUIRED COMPONENTS Crypto)
find_package(PNG 1.6 REQUIRED)
find_package(TIFF 4.1 REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS homology/*.cpp)
add_library(homcert_solver STATIC ${sources})
homcert_target(homcert_solver -O2)
target_link_libraries(homcert_solver PUBLIC homcert_io PRIVATE $<BUILD_INTERFACE:Eigen3::Eigen>)

include(../cmake/Library.cmake)
homcert_public_library(solver)

find_path(HOMCERT_BOOST_MATH boost/math/distributions/students_t.hpp REQUIRED)

# The application, which every front end shares.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" lab/*.cpp)
list(FILTER sources EXCLUDE REGEX "^lab/(view|host)/")
if(NOT EMSCRIPTEN)
  file(GLOB host_sources CONFIGURE_DEPENDS lab/host/native/*.cpp lab/host/${HOMCERT_SYSTEM}/*.cpp)
endif()
if(WIN32)
  # The macros of windows.h must not reach other files.
  set_source_files_properties(${host_sources} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
endif()
add_library(homcert_lab STATIC ${sources} ${host_sources})
homcert_target(homcert_lab -O1)
add_subdirectory(lab/pages)
target_include_directories(homcert_lab SYSTEM PRIVATE "${HOMCERT_BOOST_MATH}")
target_compile_definitions(homcert_lab PUBLIC "HOMCERT_VERSION=\"${HOMCERT_VERSION}\"")
target_link_libraries(homcert_lab PUBLIC homcert_solver homcert_recipe
  PRIVATE JPEG::JPEG OpenSSL::Crypto PNG::PNG TIFF::TIFF PkgConfig::homcert_pugixml)

# All that homcert and homcert-view share besides.
file(GLOB sources CONFIGURE_DEPENDS cli/*.cpp)
list(FILTER sources EXCLUDE REGEX "/(view_)?main\\.cpp$")
add_library(homcert_cli OBJECT ${sources})
homcert_target(homcert_cli -O1)
target_link_libraries(homcert_cli PUBLIC homcert_lab PRIVATE CLI11::CLI11)

if(NOT EMSCRIPTEN)
  add_executable(homcert cli/main.cpp)
  homcert_target(homcert -O1)
  target_link_libraries(homcert PRIVATE homcert_cli homcert_pages)
endif()

option(HOMCERT_VIEW "Build homcert-view, which needs libmicrohttpd" ON)
if(HOMCERT_VIEW AND PROJECT_IS_TOP_LEVEL)
  add_subdirectory(lab/view)
  add_subdirectory(web)
endif()
