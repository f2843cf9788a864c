#!/usr/bin/env bash
# The notices of all that the HTML page holds, as HTML on standard output.
#
#     notices.sh EMSCRIPTEN
set -euo pipefail
emscripten=$1 licences=$(mktemp -d)
trap 'rm -rf "$licences"' EXIT
cmake/release/licences.sh "$licences" built headers
rm "$licences/README.txt"

# notice TITLE FILE...
notice() {
  echo "<details><summary>$1</summary><pre>"
  sed 's/&/\&amp;/g; s/</\&lt;/g' "${@:2}" | tr -d '\f\r'
  echo '</pre></details>'
}

cat <<'END'
<p>Their sources are the Debian packages named here, which <code>apt-get source</code> fetches. To use another version of one,
such as GMP, put it in <code>build-sources</code> of homcert's own sources, and build this page again with <code>./run web</code>.
This software is based in part on the work of the Independent JPEG Group.</p>
END
export LC_ALL=C  # for the same order everywhere
for file in "$licences"/*; do notice "$(head -n 1 "$file")" <(tail -n +3 "$file"); done
notice "Emscripten $(tr -d '"' <"$emscripten/emscripten-version.txt"), with musl and LLVM's libraries" \
  "$emscripten"/{LICENSE,system/lib/libc/musl/COPYRIGHT,system/lib/libcxx/LICENSE.TXT}
