# macOS 13.3 on ARM, with zig's Clang and linker. build.sh puts the scripts that call them on PATH.
set(CMAKE_SYSTEM_NAME Darwin)
set(CMAKE_SYSTEM_PROCESSOR arm64)
set(HOST aarch64-apple-darwin)
set(CMAKE_C_COMPILER macos-cc)
set(CMAKE_CXX_COMPILER macos-c++)
find_program(CMAKE_AR macos-ar)
find_program(CMAKE_RANLIB macos-ranlib)
set(CMAKE_INSTALL_NAME_TOOL false)  # which only a shared library needs
include("${CMAKE_CURRENT_LIST_DIR}/own_libraries.cmake")
