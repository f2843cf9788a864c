# See for_wheel.sh.
cmake_minimum_required(VERSION 3.22)
project(homcert_shared_libraries NONE)
include(ExternalProject)
include(../microhttpd.cmake)
include(../tiff.cmake)

set(flags "-O2 -DNDEBUG -w -ffile-prefix-map=${SOURCES}=.")
set(quietly LOG_CONFIGURE ON LOG_BUILD ON LOG_INSTALL ON LOG_OUTPUT_ON_FAILURE ON)
ExternalProject_Add(tiff SOURCE_DIR "${SOURCES}/tiff" ${quietly}
  CMAKE_ARGS -Wno-dev -DCMAKE_BUILD_TYPE=None "-DCMAKE_C_FLAGS=${flags}" "-DCMAKE_INSTALL_PREFIX=${CMAKE_INSTALL_PREFIX}"
    -DCMAKE_INSTALL_LIBDIR=lib ${tiff_options})
ExternalProject_Add(microhttpd SOURCE_DIR "${SOURCES}/libmicrohttpd" ${quietly}
  CONFIGURE_COMMAND <SOURCE_DIR>/configure "--prefix=${CMAKE_INSTALL_PREFIX}" --disable-static ${microhttpd_options}
    "CFLAGS=${flags}"
  BUILD_COMMAND make -j 2 INSTALL_COMMAND make install)
