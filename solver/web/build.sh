#!/usr/bin/env bash
# Makes dist/homcert.html, and prints its hash. Run it through `./run web`, which installs the system's packages.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../.."
# shellcheck source=cmake/setup.sh
source cmake/setup.sh
top=$PWD/build-web

# Emscripten's own package brings a Binaryen that is too old for it.
from_conda_forge "$top/emscripten" emscripten=4.0.9
from_conda_forge "$top/binaryen" binaryen=121
emscripten=$top/emscripten/lib/emscripten-4.0.9
export EM_BINARYEN_ROOT=$top/binaryen EM_CACHE=$top/cache EMSDK_PYTHON=$top/emscripten/bin/python3
export PKG_CONFIG_LIBDIR=$top/prefix/lib/pkgconfig

# Sizes and longs have 64 bits, as on Linux, in a memory of 32 bits, which every browser has. Binaryen 121 cannot
# lower vector instructions to that, so there are none.
flags="-sMEMORY64=2 -fwasm-exceptions"
objects="$flags -mno-nontrapping-fptoint"
cross=(-G Ninja --log-level=WARNING "-DCMAKE_TOOLCHAIN_FILE=$emscripten/cmake/Modules/Platform/Emscripten.cmake")

echo "Building the libraries"
cmake/libraries/sources.sh build-sources "${library_sources[@]}"
# shellcheck disable=SC2086  # they are several words
CLANG_FLAGS=$("$emscripten/em++" $flags --cflags)
export CLANG=$top/emscripten/bin/clang CLANG_FLAGS EMCC_SKIP_SANITY_CHECK=1
cmake -S cmake/libraries -B "$top/libraries" "${cross[@]}" "-DSOURCES=$PWD/build-sources" "-DCMAKE_INSTALL_PREFIX=$top/prefix" \
  -DHOST=wasm64-unknown-none "-DFLAGS=$objects" "-DPROBE_FLAGS=-O0 --oformat=bare" \
  "-DLAUNCHER=$PWD/solver/web/straight_to_clang.sh" >/dev/null
cmake --build "$top/libraries" --parallel "$(cores)" -- --quiet

echo "Building the modules"
cmake -S . -B "$top/modules" "${cross[@]}" -DCMAKE_BUILD_TYPE=Release "-DCMAKE_PREFIX_PATH=$top/prefix" \
  "-DHOMCERT_OWN_LIBRARIES=$top/prefix/lib" "-DCMAKE_FIND_ROOT_PATH=$top/prefix" "-DHOMCERT_WERROR=${CI:+ON}" "-DCMAKE_C_FLAGS=$flags" \
  "-DCMAKE_CXX_FLAGS=$objects -D_LIBCPP_ENABLE_EXPERIMENTAL -ffile-prefix-map=$PWD=. -isystem $top/prefix/include" \
  >/dev/null
cmake --build "$top/modules" --parallel "$(jobs_that_fit)" --target homcert homcert-check

mkdir -p dist
solver/web/assemble.sh "$top/modules/bin" "$emscripten" >"$top/homcert.html"
mv "$top/homcert.html" dist/
sha256sum dist/homcert.html
