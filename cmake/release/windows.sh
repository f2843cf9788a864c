#!/usr/bin/env bash
# Makes dist/homcert-windows.zip and the wheel for Windows. Run it through `./run windows`, after dist/homcert.html.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../.."
# shellcheck source=cmake/setup.sh
source cmake/setup.sh
top=$PWD/build-windows

windows_python
HOMCERT_CROSS_OPTIONS="-DHOMCERT_PYTHON_PACKAGE=ON -DHOMCERT_WINDOWS_PYTHON=$top/conda -DPython_EXECUTABLE=$python" \
  cmake/cross/build.sh windows homcert homcert-check homcert-view python_package
programs=("$top"/bin/homcert{,-check,-view}.exe)
libraries=(built http headers mingw)
rm -rf "$top/packages"

make_zip() {
  local tree=$top/packages/homcert
  mkdir -p "$tree/sample"
  cp "${programs[@]}" dist/homcert.html "$tree"
  cp samples/neuron/neuron.{tif,json} "$tree/sample"
  sed 's/$/\r/' cmake/release/windows.txt >"$tree/README.txt"
  cmake/release/licences.sh "$tree/licences" "${libraries[@]}"
  (cd "$top/packages" && zip -qrX9 homcert-windows.zip homcert)
  mv "$top/packages/homcert-windows.zip" dist/
}

# pip cannot build for another system. Its backend gives the metadata, and the rest is as python/CMakeLists.txt installs it.
make_wheel() {
  local tree=$top/packages/wheel metadata
  mkdir -p "$tree"/{homcert/bin,_homcert_programs}
  "$python" -c 'import sys, scikit_build_core.build as b; b.prepare_metadata_for_build_wheel(sys.argv[1])' "$tree"
  metadata=$(echo "$tree"/*.dist-info)
  sed -i '/^Tag: /d; s/^Root-Is-Purelib: .*/&\nTag: cp312-abi3-win_amd64/' "$metadata/WHEEL"
  cp python/homcert/{*.py,*.pyi,py.typed} "$top"/python/*.pyd "$tree/homcert"
  cp python/_homcert_programs/*.py "$tree/_homcert_programs"
  cp "${programs[@]}" "$tree/homcert/bin"
  cmake/release/licences.sh "$metadata/licenses" "${libraries[@]}" nanobind
  rm -f dist/homcert-*-win_amd64.whl
  "$python" -m wheel pack -d dist "$tree" >/dev/null
}

make_zip
make_wheel
ls dist/homcert-windows.zip dist/homcert-*-win_amd64.whl
