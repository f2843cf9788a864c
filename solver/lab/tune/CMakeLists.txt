foreach(asset page.html page.css)
  file(READ ${asset} ${asset})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${asset})
endforeach()
configure_file(assets.cpp.in tune_assets.cpp @ONLY)

target_sources(homcert PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/tune_assets.cpp")
target_link_libraries(homcert PRIVATE PkgConfig::homcert_pugixml)
