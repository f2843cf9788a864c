pkg_check_modules(homcert_zip REQUIRED IMPORTED_TARGET GLOBAL libzip)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(homcert_recipe STATIC ${sources})
homcert_target(homcert_recipe)
target_link_libraries(homcert_recipe PUBLIC homcert_format homcert_io homcert_image homcert_text
  PRIVATE PkgConfig::homcert_zip)
