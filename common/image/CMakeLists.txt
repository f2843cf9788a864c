find_package(TIFF 4.1 REQUIRED)
find_package(PNG 1.6 REQUIRED)
find_package(JPEG REQUIRED)
find_package(ZLIB REQUIRED)
find_library(HOMCERT_LIBDEFLATE deflate REQUIRED)
find_path(HOMCERT_LIBDEFLATE_HEADERS libdeflate.h REQUIRED)
pkg_check_modules(homcert_pugixml REQUIRED IMPORTED_TARGET GLOBAL pugixml)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(homcert_image STATIC ${sources})
homcert_target(homcert_image)
target_include_directories(homcert_image SYSTEM PRIVATE "${HOMCERT_LIBDEFLATE_HEADERS}")
target_link_libraries(homcert_image PUBLIC homcert_format homcert_wording
  PRIVATE homcert_io TIFF::TIFF PNG::PNG JPEG::JPEG ZLIB::ZLIB PkgConfig::homcert_pugixml "${HOMCERT_LIBDEFLATE}")

# What libtiff, libpng and libzip need, which a shared library would have brought along.
if(HOMCERT_OWN_LIBRARIES)
  set(needed Lerc webp lzma bz2 deflate zstd jpeg z)
  list(TRANSFORM needed REPLACE ".+" "${HOMCERT_OWN_LIBRARIES}/lib\\0.a")
  target_link_libraries(homcert_image PRIVATE ${needed})
endif()
