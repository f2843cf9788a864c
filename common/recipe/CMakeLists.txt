pkg_check_modules(homcert_zip REQUIRED IMPORTED_TARGET GLOBAL libzip)

add_library(homcert_recipe STATIC
  curves.cpp derived.cpp filters.cpp foreground.cpp gaussian.cpp inputs.cpp median.cpp outline.cpp
  prepare.cpp recipe_read.cpp recipe_write.cpp region.cpp roi.cpp roi_set.cpp scene.cpp
  threshold.cpp top_hat.cpp tracing.cpp)
homcert_target(homcert_recipe)
target_link_libraries(homcert_recipe PUBLIC homcert_format homcert_io homcert_image homcert_text
  PRIVATE PkgConfig::homcert_zip)
