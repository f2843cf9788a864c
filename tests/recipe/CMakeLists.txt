add_executable(dump-segmentation dump_segmentation.cpp)
homcert_target(dump-segmentation -O0)
target_link_libraries(dump-segmentation PRIVATE homcert_recipe)
