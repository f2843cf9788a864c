add_executable(dump-scene dump_scene.cpp)
homcert_target(dump-scene)
target_link_libraries(dump-scene PRIVATE homcert_recipe)
