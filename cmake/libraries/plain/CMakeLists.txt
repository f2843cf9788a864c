# The libraries that need no probing of the system, and so are simply compiled.
cmake_minimum_required(VERSION 3.22)
project(plain_libraries C CXX)

# plain_library(NAME PACKAGE SOURCES pattern... HEADERS pattern...), with patterns from the package's folder.
function(plain_library name package)
  cmake_parse_arguments(PARSE_ARGV 2 "" "" "" "SOURCES;HEADERS")
  list(TRANSFORM _SOURCES PREPEND "${SOURCES}/${package}/")
  list(TRANSFORM _HEADERS PREPEND "${SOURCES}/${package}/")
  file(GLOB sources ${_SOURCES})
  list(FILTER sources EXCLUDE REGEX "/(pngtest|gz[a-z]+)\\.c$")
  file(GLOB headers ${_HEADERS})
  add_library(${name} STATIC ${sources})
  target_include_directories(${name} PUBLIC "${SOURCES}/${package}")
  install(TARGETS ${name})
  if(name STREQUAL "webp")
    install(FILES ${headers} DESTINATION include/webp)
  else()
    install(FILES ${headers} DESTINATION include)
  endif()
endfunction()

plain_library(z zlib SOURCES *.c HEADERS zlib.h zconf.h)
plain_library(deflate libdeflate SOURCES lib/*.c lib/*/*.c HEADERS libdeflate.h)
plain_library(bz2 bzip2 SOURCES blocksort.c bzlib.c *compress.c *table.c huffman.c HEADERS bzlib.h)
plain_library(pugixml pugixml SOURCES src/*.cpp HEADERS src/*.hpp)
plain_library(webp libwebp SOURCES src/dec/*.c src/dsp/*.c src/enc/*.c src/utils/*.c sharpyuv/*.c HEADERS src/webp/*.h)

plain_library(zstd libzstd SOURCES lib/common/*.c lib/compress/*.c lib/decompress/*.c HEADERS lib/zstd*.h)
target_compile_definitions(zstd PRIVATE ZSTD_DISABLE_ASM)

plain_library(Lerc lerc SOURCES src/LercLib/*.cpp src/LercLib/Lerc1Decode/*.cpp HEADERS src/LercLib/include/*.h)
target_compile_definitions(Lerc PRIVATE LERC_STATIC)

configure_file("${SOURCES}/libpng1.6/scripts/pnglibconf.h.prebuilt" pnglibconf.h COPYONLY)
install(FILES "${PROJECT_BINARY_DIR}/pnglibconf.h" DESTINATION include)
plain_library(png libpng1.6 SOURCES png*.c HEADERS png.h pngconf.h)
target_include_directories(png PRIVATE "${PROJECT_BINARY_DIR}")
target_compile_definitions(png PRIVATE PNG_ARM_NEON_OPT=0)
target_link_libraries(png PRIVATE z)

# Of libcrypto, only SHA-256, base64 and a comparison. Its headers were generated in OPENSSL_BUILD.
plain_library(crypto openssl SOURCES crypto/sha/sha256.c crypto/mem_clr.c crypto/cpuid.c crypto/evp/encode.c
  crypto/mem.c crypto/cryptlib.c)
target_include_directories(crypto PRIVATE "${OPENSSL_BUILD}/include" "${SOURCES}/openssl/include")
install(DIRECTORY "${SOURCES}/openssl/include/openssl" "${OPENSSL_BUILD}/include/openssl" DESTINATION include)

foreach(package libzstd pugixml)
  string(REGEX REPLACE "^lib" "" name ${package})
  file(WRITE "${PROJECT_BINARY_DIR}/${package}.pc"
    "Name: ${name}\nDescription: ${name}\nVersion: 0\nLibs: -L${CMAKE_INSTALL_PREFIX}/lib -l${name}\n")
  install(FILES "${PROJECT_BINARY_DIR}/${package}.pc" DESTINATION lib/pkgconfig)
endforeach()
