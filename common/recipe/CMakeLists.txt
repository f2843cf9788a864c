pkg_check_modules(homcert_zip REQUIRED IMPORTED_TARGET GLOBAL libzip)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(homcert_recipe STATIC ${sources})
homcert_target(homcert_recipe)
homcert_group(homcert_recipe filters MATCHING "/filters/")
homcert_group(homcert_recipe pixels
  MATCHING "/(assessment|foreground|marker_warnings|outline|puncta|region|threshold)\\.cpp")
# Apart, so that the pixels are not compiled again when the data model of certificates changes.
homcert_group(homcert_recipe levels LEVEL -O2 MATCHING "/levels\\.cpp")
# tests/scratch_checker.py replaces this one object.
homcert_group(homcert_recipe inputs LEVEL -Og MATCHING "/inputs\\.cpp")
homcert_group(homcert_recipe words LEVEL -Og WITHOUT common/format/integer.hpp)
homcert_group(homcert_recipe subjects LEVEL -Og)
target_link_libraries(homcert_recipe PUBLIC homcert_format homcert_io homcert_image homcert_text
  PRIVATE PkgConfig::homcert_zip)
