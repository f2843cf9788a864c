# Build settings shared by the whole project and by the checker built alone.
include_guard(GLOBAL)

set(HOMCERT_VERSION 1.2.0 CACHE INTERNAL "")
get_filename_component(root "${CMAKE_CURRENT_LIST_DIR}/.." ABSOLUTE)
set(HOMCERT_ROOT "${root}" CACHE INTERNAL "")

option(HOMCERT_SOURCE_REPLAY "Give the checker --source and --recipe, and the image libraries" ON)
option(HOMCERT_UNITY "Compile many files as one: a faster first build, a slower edit" ON)
option(HOMCERT_FALLBACKS "Use the portable side of common/platform, and levels of 53 bits, to test them on Linux" OFF)
option(HOMCERT_WERROR "Treat compiler warnings as errors" OFF)
set(HOMCERT_OWN_LIBRARIES "" CACHE PATH "The static libraries of cmake/libraries, when building for another system")

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
endif()
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")
set(CMAKE_CXX_EXTENSIONS OFF)
# The folder of common/platform and of solver/lab/host that speaks to this system.
if(WIN32)
  set(HOMCERT_SYSTEM windows CACHE INTERNAL "")
else()
  set(HOMCERT_SYSTEM posix CACHE INTERNAL "")
endif()
if(NOT EMSCRIPTEN)
  set(CMAKE_POSITION_INDEPENDENT_CODE ON)
endif()

# What libtiff, libpng and libzip need, which a shared library would have brought along. They are linked last.
if(HOMCERT_OWN_LIBRARIES)
  foreach(name Lerc webp lzma bz2 deflate zstd jpeg z)
    string(APPEND CMAKE_CXX_STANDARD_LIBRARIES " \"${HOMCERT_OWN_LIBRARIES}/lib${name}.a\"")
  endforeach()
endif()

# homcert_target(NAME [LEVEL]). LEVEL, such as -O1, takes the place of a release build's -O3.
function(homcert_target name)
  target_compile_options(${name} PRIVATE $<$<CONFIG:Release>:${ARGN}>)
  # Most of a file's time goes on the templates of its headers, which files that are compiled as one share.
  set_target_properties(${name} PROPERTIES UNITY_BUILD ${HOMCERT_UNITY} UNITY_BUILD_BATCH_SIZE 48)
  # GCC limits how much inlining may grow a file, and in one that large it would stop before the smallest accessors.
  target_compile_options(${name} PRIVATE
    $<$<AND:$<CXX_COMPILER_ID:GNU>,$<CONFIG:Release>>:--param=inline-unit-growth=200>)
  target_compile_features(${name} PUBLIC cxx_std_20)
  target_include_directories(${name} PRIVATE "${HOMCERT_ROOT}")
  # Fused multiply-adds would make recipes on floating-point pixels depend on the machine.
  target_compile_options(${name} PRIVATE -Wall -Wextra -Wconversion -Wno-sign-conversion -Wshadow
    -Wno-missing-field-initializers -ffp-contract=off $<$<BOOL:${HOMCERT_WERROR}>:-Werror>)
  target_compile_definitions(${name} PRIVATE $<$<BOOL:${HOMCERT_FALLBACKS}>:HOMCERT_FALLBACKS>)
  # On ARM a char would have no sign, and text would sort in another order.
  target_compile_options(${name} PRIVATE -fsigned-char)
  if(WIN32)
    target_compile_definitions(${name} PRIVATE _FILE_OFFSET_BITS=64 _WIN32_WINNT=0x0A00)
    target_link_options(${name} PRIVATE LINKER:--stack,8388608,--no-insert-timestamp)
  endif()
  if(NOT APPLE AND NOT EMSCRIPTEN)
    target_compile_options(${name} PRIVATE -fno-semantic-interposition)
  endif()
  # GCC 12 sees overlapping copies in ordinary sums of strings (its bug 105329).
  target_compile_options(${name} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>)
endfunction()
