# Defines homcert::<part>: a thin library with one public header, around the part's own.
function(homcert_public_library part)
  set(name homcert_${part}_api)
  add_library(${name} STATIC library.cpp)
  add_library(homcert::${part} ALIAS ${name})
  homcert_target(${name} -O1)
  set_target_properties(${name} PROPERTIES EXPORT_NAME ${part})
  target_include_directories(${name} INTERFACE
    "$<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>")
  target_link_libraries(${name} PRIVATE homcert_${part})
endfunction()
