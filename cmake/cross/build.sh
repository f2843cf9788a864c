#!/usr/bin/env bash
# Builds the programs for another system, in build-SYSTEM/bin. Run it through ./run, which installs the compilers.
#
#     build.sh windows|arm|macos [TARGET...]
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../.."
# shellcheck source=cmake/setup.sh
source cmake/setup.sh
system=$1 top=$PWD/build-$1
shift
[[ $# != 0 ]] || set -- homcert homcert-check homcert-view
cross=(-G Ninja --log-level=WARNING "-DCMAKE_TOOLCHAIN_FILE=$PWD/cmake/cross/$system.cmake")
export PKG_CONFIG_LIBDIR=$top/prefix/lib/pkgconfig PATH=$top/tools:$PATH

# CMake and Autoconf want each tool as one word.
zig_tools() {
  local zig tool flags
  zig=$("$python" -c 'import ziglang; print(ziglang.__path__[0])')/zig
  mkdir -p "$top/tools"
  for tool in cc c++ ar ranlib; do
    flags=
    [[ $tool != c* ]] || flags="-target aarch64-macos.13.3 -g0 -fno-sanitize=undefined"
    # zlib and libpng would take TARGET_OS_MAC for the Mac OS of the 1990s.
    [[ $tool != cc ]] || flags+=" -fno-define-target-os-macros"
    # Its <math.h> for macOS asks for a part of <float.h>, after which its libc++ will not read the rest.
    [[ $tool != c++ ]] || flags+=" -include cfloat -include __float_infinity_nan.h"
    printf '#!/bin/sh\nexec "%s" %s %s "$@"\n' "$zig" "$tool" "$flags" >"$top/tools/macos-$tool"
    chmod +x "$top/tools/macos-$tool"
  done
}
[[ $system != macos ]] || zig_tools

# Only the view needs the HTTP library, which is slow to configure.
libraries=(all) view=OFF
if [[ " $* " == *" homcert-view "* || " $* " == *" python_package "* ]]; then libraries+=(microhttpd) view=ON; fi

echo "Building the libraries for $system"
cmake/libraries/sources.sh build-sources "${library_sources[@]}" libmicrohttpd
cmake -S cmake/libraries -B "$top/libraries" "${cross[@]}" "-DSOURCES=$PWD/build-sources" \
  "-DCMAKE_INSTALL_PREFIX=$top/prefix" "-DFLAGS=-fPIC -DLZMA_API_STATIC -DLERC_STATIC" >/dev/null
cmake --build "$top/libraries" --parallel "$(cores)" --target "${libraries[@]}" -- --quiet

echo "Building the programs for $system"
# shellcheck disable=SC2086  # HOMCERT_CROSS_OPTIONS is several words
configure "$top" "${cross[@]}" "-DCMAKE_PREFIX_PATH=$top/prefix" "-DCMAKE_FIND_ROOT_PATH=$top/prefix" \
  "-DCMAKE_CXX_FLAGS=-ffile-prefix-map=$PWD=. -isystem $top/prefix/include" "-DHOMCERT_VIEW=$view" \
  "-DHOMCERT_OWN_LIBRARIES=$top/prefix/lib" -DHOMCERT_TEST_HELPERS=ON ${HOMCERT_CROSS_OPTIONS:-}
cmake --build "$top" --parallel "$(jobs_that_fit)" --target "$@"
