foreach(asset page.html page.css)
  file(READ ${asset} ${asset})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${asset})
endforeach()
configure_file(assets.cpp.in tune_assets.cpp @ONLY)

target_sources(homcert_lab PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/tune_assets.cpp")
target_link_libraries(homcert_lab PRIVATE PkgConfig::homcert_pugixml)
