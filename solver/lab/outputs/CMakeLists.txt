# A library of its own, since the Python package saves certificates too.
add_library(homcert_outputs STATIC guard.cpp kind.cpp)
homcert_target(homcert_outputs -O1)
find_package(TIFF 4.1 REQUIRED)
target_link_libraries(homcert_outputs PUBLIC homcert_recipe PRIVATE TIFF::TIFF)
