# 64-bit ARM Linux, with Debian's cross compiler.
set(CMAKE_SYSTEM_NAME Linux)
set(CMAKE_SYSTEM_PROCESSOR aarch64)
set(HOST aarch64-linux-gnu)
set(CMAKE_C_COMPILER ${HOST}-gcc)
set(CMAKE_CXX_COMPILER ${HOST}-g++)
add_compile_options(-Wno-stringop-overflow)  # GCC 12 for ARM sees one in an insertion into an empty vector
set(TIFF_OPTIONS -DCMath_LIBRARY:STRING=m)
include("${CMAKE_CURRENT_LIST_DIR}/own_libraries.cmake")
