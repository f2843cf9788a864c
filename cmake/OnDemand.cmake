# Names the libraries that are loaded only when they are needed (common/platform/on_demand.hpp). They stay on the link
# line, which sets the search path, and the linker drops them as unused.
#
# HOMCERT_ON_DEMAND_FILES has their files, and HOMCERT_ON_DEMAND_DEFINITIONS tells the compiler. Both are empty unless
# all are shared libraries with a name to load them by.
set(HOMCERT_ON_DEMAND_FILES "" CACHE INTERNAL "")
set(HOMCERT_ON_DEMAND_DEFINITIONS "" CACHE INTERNAL "")

function(homcert_find_on_demand)
  find_package(OpenSSL REQUIRED COMPONENTS Crypto)
  find_package(JPEG REQUIRED)
  find_package(PNG 1.6 REQUIRED)
  find_package(TIFF 4.1 REQUIRED)
  pkg_check_modules(homcert_zip REQUIRED libzip)
  set(names CRYPTO JPEG PNG TIFF ZIP)
  set(results OPENSSL_CRYPTO_LIBRARY JPEG_LIBRARIES PNG_LIBRARIES TIFF_LIBRARIES homcert_zip_LINK_LIBRARIES)
  set(definitions HOMCERT_LOADS_ON_DEMAND)
  foreach(name result IN ZIP_LISTS names results)
    list(GET ${result} 0 file)
    execute_process(COMMAND "${CMAKE_OBJDUMP}" -p "${file}" OUTPUT_VARIABLE headers ERROR_QUIET)
    if(NOT headers MATCHES "SONAME +([^\n]+)")
      return()
    endif()
    list(APPEND definitions "HOMCERT_LIB${name}=\"${CMAKE_MATCH_1}\"")
    list(APPEND files "${file}")
  endforeach()
  set(HOMCERT_ON_DEMAND_FILES "${files}" CACHE INTERNAL "")
  set(HOMCERT_ON_DEMAND_DEFINITIONS "${definitions}" CACHE INTERNAL "")
endfunction()

# The tools that fill a wheel, or pack another project, find libraries only if they are linked.
if(HOMCERT_ON_DEMAND AND HOMCERT_SOURCE_REPLAY AND PROJECT_IS_TOP_LEVEL AND NOT SKBUILD AND NOT HOMCERT_FALLBACKS
   AND CMAKE_SYSTEM_NAME STREQUAL "Linux")
  homcert_find_on_demand()
endif()
