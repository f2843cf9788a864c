add_library(homcert_replay STATIC replay.cpp)
homcert_target(homcert_replay)
target_link_libraries(homcert_replay PUBLIC homcert_recipe)
