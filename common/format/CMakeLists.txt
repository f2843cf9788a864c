add_library(homcert_format STATIC compressed.cpp file.cpp integer.cpp json.cpp parallel.cpp
  plain.cpp printable.cpp reader.cpp claim_text.cpp ../platform/cores.cpp ../platform/${HOMCERT_SYSTEM}/process.cpp)
homcert_target(homcert_format)
target_link_libraries(homcert_format PUBLIC PkgConfig::homcert_zstd PkgConfig::homcert_gmp
  Threads::Threads $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)
if(WIN32)
  set(sources calls.cpp path_spelling.cpp wildcards.cpp)
  list(TRANSFORM sources PREPEND ../platform/windows/)
  target_sources(homcert_format PRIVATE ${sources})
  # The macros of windows.h must not reach other files.
  set_source_files_properties(${sources} ../platform/windows/process.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
endif()

add_library(homcert_pages OBJECT ../platform/browser_exit.cpp ../platform/${HOMCERT_SYSTEM}/heap.cpp)
homcert_target(homcert_pages)
