find_package(JPEG REQUIRED)
find_package(OpenSSL REQUIRED COMPONENTS Crypto)
find_package(PNG 1.6 REQUIRED)
find_package(TIFF 4.1 REQUIRED)

# A page takes in parts/NAME.html where it says @part_NAME@.
foreach(part head controls stage curve sources recipe_text steps versions certificate)
  file(READ parts/${part}.html text)
  string(REGEX REPLACE "\n$" "" part_${part} "${text}")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS parts/${part}.html)
endforeach()
foreach(asset page.html page.css barcode.html barcode.css viewer.js buttons.js
              ../audit/first_release/report.html ../audit/first_release/index.html)
  get_filename_component(name ${asset} NAME)
  file(READ ${asset} ${name})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${asset})
endforeach()
foreach(page page.html barcode.html)
  string(CONFIGURE "${${page}}" ${page} @ONLY)
endforeach()
configure_file(assets.cpp.in assets.cpp @ONLY)

target_sources(homcert_lab PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/assets.cpp")
target_link_libraries(homcert_lab PRIVATE JPEG::JPEG OpenSSL::Crypto PNG::PNG TIFF::TIFF)
