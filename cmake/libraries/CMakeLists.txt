# Builds static libraries for another target, from the packages that sources.sh has unpacked in SOURCES.
# FLAGS go to every compiler, and HOST is the target as Autoconf names it. A LAUNCHER runs the compilers, and
# PROBE_FLAGS link the little programs with which a library tries the system.
cmake_minimum_required(VERSION 3.22)
project(homcert_libraries C CXX)
include(ExternalProject)

set(prefix "${CMAKE_INSTALL_PREFIX}")
# No path of this machine may end up in the programs.
set(flags "${FLAGS} -O2 -DNDEBUG -w -ffile-prefix-map=${SOURCES}=. -ffile-prefix-map=${PROJECT_BINARY_DIR}=.")

# with_cmake(NAME FOLDER [DEPENDS NAME...] [OPTIONS -D...] [ExternalProject's own arguments])
function(with_cmake name folder)
  cmake_parse_arguments(PARSE_ARGV 2 "" "" "" "OPTIONS")
  ExternalProject_Add(${name} SOURCE_DIR "${folder}" ${_UNPARSED_ARGUMENTS}
    CMAKE_ARGS -Wno-dev "-DCMAKE_TOOLCHAIN_FILE=${CMAKE_TOOLCHAIN_FILE}" -DCMAKE_BUILD_TYPE=None
      "-DCMAKE_C_FLAGS=${flags}" "-DCMAKE_CXX_FLAGS=${flags}" "-DCMAKE_EXE_LINKER_FLAGS=${PROBE_FLAGS}"
      "-DCMAKE_C_COMPILER_LAUNCHER=${LAUNCHER}" "-DCMAKE_CXX_COMPILER_LAUNCHER=${LAUNCHER}"
      -DCMAKE_TRY_COMPILE_PLATFORM_VARIABLES=CMAKE_C_COMPILER_LAUNCHER -DBUILD_SHARED_LIBS=OFF
      "-DCMAKE_INSTALL_PREFIX=${prefix}" -DCMAKE_INSTALL_LIBDIR=lib "-DCMAKE_PREFIX_PATH=${prefix}"
      "-DCMAKE_FIND_ROOT_PATH=${prefix}" ${_OPTIONS}
    LOG_CONFIGURE ON LOG_BUILD ON LOG_INSTALL ON LOG_OUTPUT_ON_FAILURE ON)
endfunction()

ExternalProject_Add(openssl_headers SOURCE_DIR "${SOURCES}/openssl" BINARY_DIR "${PROJECT_BINARY_DIR}/openssl"
  CONFIGURE_COMMAND perl <SOURCE_DIR>/Configure gcc no-asm no-threads no-shared no-tests
  BUILD_COMMAND make build_generated INSTALL_COMMAND "" LOG_CONFIGURE ON LOG_BUILD ON LOG_OUTPUT_ON_FAILURE ON)
with_cmake(plain "${PROJECT_SOURCE_DIR}/plain" DEPENDS openssl_headers
  OPTIONS "-DSOURCES=${SOURCES}" "-DOPENSSL_BUILD=${PROJECT_BINARY_DIR}/openssl")

# with_autoconf(NAME FOLDER [OPTIONS --...] [ExternalProject's own arguments])
function(with_autoconf name folder)
  cmake_parse_arguments(PARSE_ARGV 2 "" "" "" "OPTIONS")
  ExternalProject_Add(${name} SOURCE_DIR "${folder}" ${_UNPARSED_ARGUMENTS}
    CONFIGURE_COMMAND <SOURCE_DIR>/configure --build=${CMAKE_HOST_SYSTEM_PROCESSOR}-linux-gnu --host=${HOST}
      "--prefix=${prefix}" --disable-shared ${_OPTIONS}
      "CC=${LAUNCHER} ${CMAKE_C_COMPILER}" "CXX=${LAUNCHER} ${CMAKE_CXX_COMPILER}"
      "AR=${CMAKE_AR}" "RANLIB=${CMAKE_RANLIB}" "NM=${CMAKE_NM}"
      CC_FOR_BUILD=cc "CFLAGS=${flags}" "CXXFLAGS=${flags}" "LDFLAGS=${PROBE_FLAGS}"
    BUILD_COMMAND make -j 2 INSTALL_COMMAND make install
    LOG_CONFIGURE ON LOG_BUILD ON LOG_INSTALL ON LOG_OUTPUT_ON_FAILURE ON)
endfunction()

with_autoconf(gmp "${SOURCES}/gmp" OPTIONS --disable-assembly --enable-cxx)
if(EXISTS "${SOURCES}/libmicrohttpd")  # a browser has no view to serve
  include(microhttpd.cmake)
  with_autoconf(microhttpd "${SOURCES}/libmicrohttpd" EXCLUDE_FROM_ALL ON OPTIONS ${microhttpd_options})
endif()

with_cmake(jpeg "${SOURCES}/libjpeg-turbo"
  BUILD_COMMAND "${CMAKE_COMMAND}" --build . --target jpeg-static
  INSTALL_COMMAND "${CMAKE_COMMAND}" -E copy libjpeg.a "${prefix}/lib/"
  COMMAND "${CMAKE_COMMAND}" -E copy jconfig.h <SOURCE_DIR>/jerror.h <SOURCE_DIR>/jmorecfg.h <SOURCE_DIR>/jpeglib.h
    "${prefix}/include/"
  OPTIONS -DENABLE_SHARED=OFF -DWITH_SIMD=OFF -DWITH_TURBOJPEG=OFF)
with_cmake(lzma "${SOURCES}/xz-utils" CMAKE_GENERATOR "Unix Makefiles"
  BUILD_COMMAND "${CMAKE_COMMAND}" --build . --target liblzma
  INSTALL_COMMAND "${CMAKE_COMMAND}" -E copy liblzma.a "${prefix}/lib/"
  COMMAND "${CMAKE_COMMAND}" -E copy_directory <SOURCE_DIR>/src/liblzma/api "${prefix}/include")
include(tiff.cmake)
with_cmake(tiff "${SOURCES}/tiff" DEPENDS plain jpeg lzma OPTIONS ${tiff_options} ${TIFF_OPTIONS})
with_cmake(zip "${SOURCES}/libzip" DEPENDS plain lzma
  OPTIONS -DBUILD_TOOLS=OFF -DBUILD_REGRESS=OFF -DBUILD_EXAMPLES=OFF -DBUILD_DOC=OFF -DENABLE_COMMONCRYPTO=OFF
    -DENABLE_GNUTLS=OFF -DENABLE_MBEDTLS=OFF -DENABLE_OPENSSL=OFF -DENABLE_WINDOWS_CRYPTO=OFF)

# These are headers alone, and the same on every target. Only they may be seen, and not the rest of the system's.
file(MAKE_DIRECTORY "${prefix}/include" "${prefix}/lib")
foreach(folder boost CLI eigen3 kainjow nlohmann)
  file(CREATE_LINK "/usr/include/${folder}" "${prefix}/include/${folder}" SYMBOLIC)
endforeach()
file(COPY /usr/share/cmake/CLI11 /usr/share/cmake/nlohmann_json DESTINATION "${prefix}/share/cmake")
file(COPY /usr/share/eigen3 DESTINATION "${prefix}/share")
