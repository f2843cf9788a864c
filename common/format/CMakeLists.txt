add_library(homcert_format STATIC compressed.cpp file.cpp integer.cpp json.cpp parallel.cpp
  plain.cpp printable.cpp reader.cpp claim_text.cpp ../platform/cores.cpp)
homcert_target(homcert_format)
target_link_libraries(homcert_format PUBLIC PkgConfig::homcert_zstd PkgConfig::homcert_gmp
  Threads::Threads $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)

add_library(homcert_pages OBJECT ../platform/browser_exit.cpp ../platform/heap.cpp)
homcert_target(homcert_pages)
