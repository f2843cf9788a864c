#!/usr/bin/env bash
# Makes the wheel for this system in dist/. Run through `./run wheel`, which installs the tools.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
work=build-wheel/stages
rm -rf "$work"
mkdir -p "$work" dist

options=(--config-settings=build-dir=build-wheel)
if command -v ccache >/dev/null; then options+=(--config-settings=cmake.define.CMAKE_CXX_COMPILER_LAUNCHER=ccache); fi
if [[ -n ${CI:-} ]]; then options+=(--config-settings=cmake.define.HOMCERT_WERROR=ON); fi
python -m pip wheel --quiet --disable-pip-version-check --no-deps --no-build-isolation "${options[@]}" -w "$work/linked" .

own=$PWD/build-wheel/libraries
if command -v dpkg-query >/dev/null; then cmake/libraries/for_wheel.sh "$own"; fi
LD_LIBRARY_PATH=$own/lib auditwheel repair -w "$work/bundled" "$work"/linked/*.whl 2>"$work/log" || { cat "$work/log" >&2; exit 1; }

# The libraries that auditwheel copied in must travel with their licences.
python -m wheel unpack -d "$work/tree" "$work"/bundled/*.whl >/dev/null
tree=$(echo "$work"/tree/*)
licences=$(echo "$tree"/*.dist-info)/licenses
groups=(headers nanobind)
for library in "$tree"/homcert.libs/*; do
  name=$(basename "$library" | sed -E 's/-[0-9a-f]{8}\.so/.so/')
  case $name in
    libtiff.*) groups+=(tiff) ;;
    libmicrohttpd.*) groups+=(http) ;;
    *) groups+=("$(dpkg-query -S "*/$name" 2>/dev/null | sed -n '1s/:.*//p' || true)") ;;
  esac
done
if ! cmake/release/licences.sh "$licences" "${groups[@]}"; then
  echo "The licences of the libraries in homcert.libs are not all there. Add them before you pass the wheel on." >&2
  [[ -z ${CI:-} ]] || exit 1
fi
rm -f dist/homcert-*linux*.whl
python -m wheel pack -d dist "$tree" >/dev/null
ls dist/homcert-*linux*.whl
