#!/usr/bin/env bash
# The notices of all that the HTML page holds, as HTML on standard output.
#
#     notices.sh SOURCES EMSCRIPTEN
set -euo pipefail
sources=$1 emscripten=$2

# notice TITLE FILE...
notice() {
  echo "<details><summary>$1</summary><pre>"
  sed 's/&/\&amp;/g; s/</\&lt;/g' "${@:2}" | tr -d '\f\r'
  echo '</pre></details>'
}

# built NAME PACKAGE FILE...
built() {
  (cd "$sources/$2" && notice "$1, from the package $2 $(dpkg-parsechangelog -S Version)" "${@:3}")
}

# included NAME PACKAGE FILE...
included() {
  notice "$1, from the package $2 $(dpkg-query -W -f '${Version}' "$2")" "${@:3}"
}

cat <<'END'
<p>Their sources are the Debian packages named here, which <code>apt-get source</code> fetches. To use another version of one,
such as GMP, put it in <code>build-sources</code> of homcert's own sources, and build this page again with <code>./run web</code>.
This software is based in part on the work of the Independent JPEG Group.</p>
END
built GMP gmp COPYING.LESSERv3 COPYINGv3
built Zstandard libzstd LICENSE
built LibTIFF tiff LICENSE.md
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
included nlohmann/json nlohmann-json3-dev /usr/share/doc/nlohmann-json3-dev/copyright
included CLI11 libcli11-dev /usr/share/doc/libcli11-dev/copyright
included Mustache libkainjow-mustache-dev /usr/share/doc/libkainjow-mustache-dev/copyright
included Eigen libeigen3-dev /usr/share/common-licenses/MPL-2.0
included Boost libboost-math-dev <(echo "Boost Software License 1.0, which asks for no notice in a compiled program.")
notice "Emscripten $(tr -d '"' <"$emscripten/emscripten-version.txt"), with musl and LLVM's libraries" \
  "$emscripten"/{LICENSE,system/lib/libc/musl/COPYRIGHT,system/lib/libcxx/LICENSE.TXT}
