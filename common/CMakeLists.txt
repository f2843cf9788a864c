find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(nlohmann_json 3.10 REQUIRED)
pkg_check_modules(homcert_zstd REQUIRED IMPORTED_TARGET GLOBAL libzstd)
pkg_check_modules(homcert_gmp REQUIRED IMPORTED_TARGET GLOBAL gmpxx)

add_subdirectory(format)

if(HOMCERT_SOURCE_REPLAY)
  add_subdirectory(io)
  add_subdirectory(image)
  add_subdirectory(text)
  add_subdirectory(recipe)
endif()
