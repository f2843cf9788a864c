#!/usr/bin/env bash
# Writes the licence of each library in some groups to FOLDER/NAME.txt, whose first line says where its source is.
#
#     licences.sh FOLDER GROUP...
#
# headers    what is compiled into the programs on every system
# built      what cmake/libraries builds; `http` is the view's library, and `tiff` is only libtiff
# mingw      the runtime of the programs for Windows
# nanobind   what is compiled into the Python modules
# Any other word is a Debian package whose shared library is carried along.
set -euo pipefail
mkdir -p "$1"
folder=$(realpath "$1")
cd "$(dirname "${BASH_SOURCE[0]}")/../.."
# shellcheck source=cmake/setup.sh
source cmake/setup.sh

# licence NAME TITLE FILE...
licence() {
  { printf '%s\n\n' "$2"; cat "${@:3}"; } | tr -d '\f\r' >"$folder/$1.txt"
}

# built TITLE SOURCE_PACKAGE FILE...
built() {
  (cd "build-sources/$2" && licence "$2" "$1, from the package $2 $(dpkg-parsechangelog -S Version)" "${@:3}")
}

# installed TITLE PACKAGE. Debian's notice only points to the common licences, so their texts follow it.
installed() {
  local notice=/usr/share/doc/$2/copyright texts=() text
  while read -r text; do
    if [[ -f $text ]]; then texts+=("$text"); fi
  done < <(grep -o '/usr/share/common-licenses/[A-Za-z0-9.-]*[A-Za-z0-9]' "$notice" | sort -u)
  licence "$2" "$1, from the package $2 $(dpkg-query -W -f '${Version}' "$2")" "$notice" "${texts[@]}"
}

for group in "${@:2}"; do
  case $group in
    headers)
      installed nlohmann/json nlohmann-json3-dev
      installed CLI11 libcli11-dev
      installed Mustache libkainjow-mustache-dev
      licence eigen "Eigen, from the package libeigen3-dev $(dpkg-query -W -f '${Version}' libeigen3-dev)" \
        /usr/share/common-licenses/MPL-2.0
      # Debian's notice lists every file of Boost, in two megabytes.
      licence boost "Boost, from the package libboost-math-dev $(dpkg-query -W -f '${Version}' libboost-math-dev)" \
        <(sed -n '/^ Boost Software License - Version/,/^$/{s/^ \.\?//p}' /usr/share/doc/libboost-math[0-9]*-dev/copyright)
      ;;
    built)
      built GMP gmp COPYING.LESSERv3 COPYINGv3
      built Zstandard libzstd LICENSE
      built libpng libpng1.6 LICENSE
      built libjpeg-turbo libjpeg-turbo LICENSE.md README.ijg
      built zlib zlib LICENSE
      built libdeflate libdeflate COPYING
      built liblzma xz-utils COPYING
      built libwebp libwebp COPYING PATENTS
      built LERC lerc NOTICE LICENSE
      built libbzip2 bzip2 LICENSE
      built libzip libzip LICENSE
      built pugixml pugixml LICENSE.md
      built OpenSSL openssl LICENSE.txt
      ;&
    tiff) built LibTIFF tiff LICENSE.md ;;
    http) built "GNU libmicrohttpd" libmicrohttpd COPYING ;;
    mingw)
      installed "MinGW-w64's runtime" mingw-w64-common
      installed "GCC's runtime" gcc-mingw-w64-base
      ;;
    nanobind)
      title="nanobind $("$python" -m nanobind --version), from PyPI"
      mapfile -t files < <(find "$("$python" -m nanobind --cmake_dir)"/../../nanobind* -name LICENSE | sort)
      licence nanobind "$title" "${files[@]:?nanobind has no licence file}"
      ;;
    *) installed "$group" "$group" ;;
  esac
done
cp cmake/release/libraries.txt "$folder/README.txt"
