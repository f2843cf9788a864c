# The session, which the HTML page has too.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
set(server_sources ${sources})
list(FILTER server_sources INCLUDE REGEX "/(gate|http|routes|serve)\\.cpp$")
list(REMOVE_ITEM sources ${server_sources})
add_library(homcert_view OBJECT EXCLUDE_FROM_ALL ${sources})
homcert_target(homcert_view -O1)
target_link_libraries(homcert_view PUBLIC homcert_lab PkgConfig::homcert_zip)
if(EMSCRIPTEN)
  return()
endif()

find_package(PkgConfig REQUIRED)
pkg_check_modules(homcert_http IMPORTED_TARGET libmicrohttpd>=0.9.71)
if(NOT homcert_http_FOUND)
  message(WARNING "Without libmicrohttpd, `homcert view` is left out. Install it, or set -DHOMCERT_VIEW=OFF.")
  return()
endif()

add_executable(homcert-view ${server_sources} ../../cli/view_main.cpp
  "${HOMCERT_ROOT}/common/platform/${HOMCERT_SYSTEM}/loopback.cpp")
homcert_target(homcert-view -O1)
file(GLOB assets CONFIGURE_DEPENDS page/*)
homcert_embed(homcert-view view_page_files ${assets}
  ../pages/templates/page.css ../pages/templates/viewer.js ../pages/templates/buttons.js)
find_package(OpenSSL REQUIRED COMPONENTS Crypto)
target_link_libraries(homcert-view PRIVATE homcert_cli homcert_view homcert_pages OpenSSL::Crypto PkgConfig::homcert_http)
if(WIN32)
  set_target_properties(homcert-view PROPERTIES UNITY_BUILD OFF)  # the macros of windows.h must not reach other files
  target_link_libraries(PkgConfig::homcert_http INTERFACE ws2_32)
endif()
