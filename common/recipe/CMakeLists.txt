pkg_check_modules(homcert_zip REQUIRED IMPORTED_TARGET GLOBAL libzip)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(homcert_recipe STATIC ${sources})
homcert_target(homcert_recipe)
# tests/scratch_checker.py replaces this one object.
set_source_files_properties(inputs.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_link_libraries(homcert_recipe PUBLIC homcert_format homcert_io homcert_image homcert_text
  PRIVATE PkgConfig::homcert_zip)
