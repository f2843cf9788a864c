#!/usr/bin/env bash
# Builds the system's libtiff without JBIG, which is under the GPL, and its libmicrohttpd without GnuTLS.
#
#     for_wheel.sh FOLDER
#
# They land in FOLDER/lib, and have the interfaces of the system's own, so a wheel can carry them in their place.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../.."
cmake/libraries/sources.sh build-sources tiff libmicrohttpd
cmake -S cmake/libraries/shared -B "$1/build" -G Ninja --log-level=WARNING "-DSOURCES=$PWD/build-sources" \
  "-DCMAKE_INSTALL_PREFIX=$(realpath -m "$1")" >/dev/null
cmake --build "$1/build" -- --quiet
