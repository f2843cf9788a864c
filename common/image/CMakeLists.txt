find_package(TIFF 4.1 REQUIRED)
find_package(PNG 1.6 REQUIRED)
find_package(JPEG REQUIRED)
find_library(HOMCERT_LIBDEFLATE deflate REQUIRED)
pkg_check_modules(homcert_pugixml REQUIRED IMPORTED_TARGET GLOBAL pugixml)

add_library(homcert_image STATIC calibration.cpp formats.cpp image.cpp imagej.cpp jpeg.cpp
  libtiff_file.cpp lsm.cpp npy.cpp ome.cpp png.cpp pnm.cpp samples.cpp shaped.cpp slice_names.cpp
  slices.cpp tiff.cpp tiff_deflate.cpp tiff_layout.cpp tiff_page.cpp tiff_reader.cpp
  tiff_structure.cpp)
homcert_target(homcert_image)
target_link_libraries(homcert_image PUBLIC homcert_format
  PRIVATE TIFF::TIFF PNG::PNG JPEG::JPEG PkgConfig::homcert_pugixml "${HOMCERT_LIBDEFLATE}")
