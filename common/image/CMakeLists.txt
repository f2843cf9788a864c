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
