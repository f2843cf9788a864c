find_package(TIFF 4.1 REQUIRED)
find_package(PNG 1.6 REQUIRED)
find_package(JPEG REQUIRED)
find_library(HOMCERT_LIBDEFLATE deflate REQUIRED)
pkg_check_modules(homcert_pugixml REQUIRED IMPORTED_TARGET GLOBAL pugixml)

add_library(homcert_image STATIC calibration.cpp formats.cpp image.cpp tiff/imagej.cpp jpeg.cpp
  tiff/libtiff_file.cpp tiff/lsm.cpp npy.cpp tiff/ome.cpp png.cpp pnm.cpp samples.cpp tiff/shaped.cpp slice_names.cpp
  slices.cpp tiff/tiff.cpp tiff/deflate.cpp tiff/layout.cpp tiff/page.cpp tiff/reader.cpp
  tiff/structure.cpp)
homcert_target(homcert_image)
target_link_libraries(homcert_image PUBLIC homcert_format
  PRIVATE TIFF::TIFF PNG::PNG JPEG::JPEG PkgConfig::homcert_pugixml "${HOMCERT_LIBDEFLATE}")
