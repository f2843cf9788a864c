pkg_check_modules(homcert_zip REQUIRED IMPORTED_TARGET GLOBAL libzip)

add_library(homcert_recipe STATIC
  regions/curves.cpp derived.cpp filters/filters.cpp foreground.cpp filters/gaussian.cpp inputs.cpp filters/median.cpp regions/outline.cpp
  prepare.cpp recipe_read.cpp recipe_write.cpp regions/region.cpp regions/roi.cpp regions/roi_set.cpp segmentation.cpp
  threshold.cpp filters/top_hat.cpp regions/tracing.cpp)
homcert_target(homcert_recipe)
target_link_libraries(homcert_recipe PUBLIC homcert_format homcert_io homcert_image homcert_text
  PRIVATE PkgConfig::homcert_zip)
