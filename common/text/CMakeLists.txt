add_library(homcert_text STATIC bracket_list.cpp complex_files.cpp decode.cpp facet_list.cpp
  labelled_facets.cpp labels.cpp matrix_file.cpp numbers.cpp off_mesh.cpp text_file.cpp)
homcert_target(homcert_text)
target_link_libraries(homcert_text PUBLIC homcert_format)
