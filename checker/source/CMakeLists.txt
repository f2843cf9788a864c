file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(homcert_replay STATIC ${sources})
homcert_target(homcert_replay -O1)
target_link_libraries(homcert_replay PUBLIC homcert_recipe)
