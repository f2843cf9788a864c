# How the build is kept short. Most of the time for a file goes on its headers and their templates, so each
# target compiles as a few large files, on one precompiled header. And only the code that loops over pixels
# or cells is fully optimised. With HOMCERT_UNITY off, nothing here has any effect.
include_guard(GLOBAL)

# Gives a target the precompiled header. A compiler that cannot use it reads the headers as usual.
function(homcert_precompiled name)
  if(NOT HOMCERT_UNITY)
    return()
  endif()
  # Programs too, since the header serves only those with the same flags.
  target_compile_options(${name} PRIVATE -fPIC)
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND NOT CMAKE_DISABLE_PRECOMPILE_HEADERS)
    # The first is for ccache.
    target_compile_options(${name} PRIVATE -fpch-preprocess -Wno-invalid-pch)
    if(name STREQUAL "homcert_headers")
      target_precompile_headers(${name} PRIVATE <algorithm> <array> <atomic> <bit> <charconv> <chrono> <cmath>
        <cstdio> <cstring> <filesystem> <functional> <future> <map> <memory> <mutex> <numeric> <optional> <set>
        <span> <sstream> <string> <thread> <unordered_map> <variant> <vector> <gmpxx.h> <nlohmann/json.hpp>)
    else()
      target_precompile_headers(${name} REUSE_FROM homcert_headers)
    endif()
  endif()
endfunction()

# Defines the target that makes the precompiled header.
function(homcert_headers)
  if(HOMCERT_UNITY)
    file(CONFIGURE OUTPUT headers.cxx CONTENT "")
    add_library(homcert_headers OBJECT "${CMAKE_CURRENT_BINARY_DIR}/headers.cxx")
    homcert_target(homcert_headers)
    homcert_precompiled(homcert_headers)
    target_compile_options(homcert_headers PRIVATE $<$<CONFIG:Release>:-O1>)
    target_link_libraries(homcert_headers PRIVATE ${ARGN})
  endif()
endfunction()

# The project's headers that a file includes, directly or not.
function(homcert_includes result path)
  get_property(is_known GLOBAL PROPERTY "includes of ${path}" SET)
  if(NOT is_known AND EXISTS "${path}")
    file(STRINGS "${path}" direct REGEX "^#include \"")
    list(TRANSFORM direct REPLACE "^#include \"([^\"]+)\".*" "\\1")
    set(all ${direct})
    set_property(GLOBAL PROPERTY "includes of ${path}" "")  # which ends a cycle
    foreach(header IN LISTS direct)
      homcert_includes(further "${HOMCERT_ROOT}/${header}")
      list(APPEND all ${further})
    endforeach()
    list(REMOVE_DUPLICATES all)
    set_property(GLOBAL PROPERTY "includes of ${path}" "${all}")
  endif()
  get_property(all GLOBAL PROPERTY "includes of ${path}")
  set(${result} "${all}" PARENT_SCOPE)
endfunction()

# homcert_group(TARGET GROUP [LEVEL -O1] [MATCHING PATTERN...] [WITHOUT HEADER])
#
# Compiles as one file those of the target's sources that are in no group yet, whose paths in the project match a
# pattern, and that do not include HEADER. An edit of that header then leaves the group alone.
#
# LEVEL lowers the optimisation of a release build: -O2 for loops that -O3 makes no faster, -O1 for work on each object
# or each page of a file, and -Og for flags, messages and reports. Call it for the hot code first: of a template that
# two groups share, the linker keeps the first copy. A target's last group takes all that is left. A file of a few lines gets
# -O2 too, which spares it the time that the precompiled header takes to load.
function(homcert_group name group)
  if(NOT HOMCERT_UNITY)
    return()
  endif()
  cmake_parse_arguments(PARSE_ARGV 2 arg "" "LEVEL;WITHOUT" MATCHING)
  list(JOIN arg_MATCHING "|" pattern)
  set(text "")
  set(definitions "")
  get_target_property(sources ${name} SOURCES)
  foreach(source IN LISTS sources)
    get_filename_component(path "${source}" ABSOLUTE)
    file(RELATIVE_PATH relative "${HOMCERT_ROOT}" "${path}")
    get_source_file_property(taken "${path}" HEADER_FILE_ONLY)
    if(arg_WITHOUT AND NOT taken)
      homcert_includes(headers "${path}")
      if(arg_WITHOUT IN_LIST headers)
        continue()
      endif()
    endif()
    if(NOT taken AND path MATCHES "\\.cpp$" AND relative MATCHES "(${pattern})")
      string(APPEND text "#include \"${path}\"\n")
      get_property(own SOURCE "${path}" PROPERTY COMPILE_DEFINITIONS)
      list(APPEND definitions ${own})
      set_source_files_properties("${path}" PROPERTIES HEADER_FILE_ONLY ON)
    endif()
  endforeach()
  if(text STREQUAL "")
    return()
  endif()

  set(file "${CMAKE_CURRENT_BINARY_DIR}/Unity/${name}_${group}.cxx")
  file(CONFIGURE OUTPUT "${file}" CONTENT "@text@" @ONLY)
  target_sources(${name} PRIVATE "${file}")
  set_source_files_properties("${file}" PROPERTIES COMPILE_DEFINITIONS "${definitions}"
    COMPILE_OPTIONS "$<$<CONFIG:Release>:${arg_LEVEL}>" SKIP_UNITY_BUILD_INCLUSION ON)
  # GCC takes some of its optimisation from the precompiled header, so hot code does without it.
  if(NOT arg_LEVEL MATCHES "-O[1g]" AND (CMAKE_BUILD_TYPE STREQUAL "Release" OR CMAKE_CONFIGURATION_TYPES))
    set_source_files_properties("${file}" PROPERTIES SKIP_PRECOMPILE_HEADERS ON)
  endif()
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    # A tenth of GCC's time would go on collecting its garbage.
    set(options $<$<CONFIG:Release>:--param=ggc-min-heapsize=700000>)
    if(NOT arg_LEVEL MATCHES "-O[1g]")
      # GCC limits how much inlining may grow a file, and in one this large it would stop before the smallest accessors.
      list(APPEND options $<$<CONFIG:Release>:--param=inline-unit-growth=200>)
    elseif(arg_LEVEL STREQUAL "-Og")
      list(APPEND options -Wno-maybe-uninitialized)  # which is often wrong at that level
    endif()
    set_property(SOURCE "${file}" APPEND PROPERTY COMPILE_OPTIONS ${options})
  endif()
  get_target_property(grouped ${name} HOMCERT_GROUPED)
  if(NOT grouped)
    set_target_properties(${name} PROPERTIES HOMCERT_GROUPED ON)
    homcert_precompiled(${name})
  endif()
endfunction()
