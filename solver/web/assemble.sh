#!/usr/bin/env bash
# Puts the two modules, the pages and the notices in one HTML file, on standard output.
#
#     assemble.sh MODULES EMSCRIPTEN      two folders
set -euo pipefail
export LC_ALL=C
modules=$(realpath "$1") emscripten=$(realpath "$2")
cd "$(dirname "${BASH_SOURCE[0]}")/../.."
parts=$(mktemp -d)
trap 'rm -rf "$parts"' EXIT

bundle() { esbuild --bundle --format=iife --log-level=warning "$@"; }

# Each style and script that a page names, and each line that is @FILE@, becomes that part. Scripts go last.
with_parts() {
  local line scripts=()
  while IFS= read -r line; do
    if [[ $line =~ ^\<link\ rel=\"stylesheet\"\ href=\"/([a-z.]+)\" ]]; then
      printf '<style>%s\n</style>\n' "$(<"$parts/${BASH_REMATCH[1]}")"
    elif [[ $line =~ ^\<script\ src=\"/([a-z.]+)\" ]]; then
      scripts+=("$(<"$parts/${BASH_REMATCH[1]}")")
    elif [[ $line =~ ^@([a-z.]+)@$ ]]; then
      cat "$parts/${BASH_REMATCH[1]}"
    else
      [[ $line != "</body>" ]] || printf '<script>%s\n</script>\n' "${scripts[@]}"
      printf '%s\n' "$line"
    fi
  done
}

# As a content security policy names them.
hashes_of() {
  local file
  for file in "$@"; do echo "'sha256-$(openssl dgst -sha256 -binary "$file" | base64)'"; done | sort -u | paste -sd ' '
}

embed() {
  local file
  for file in "$@"; do
    printf '<script type="application/gzip" data-embedded="%s">\n' "${file##*/}"
    gzip -9 --no-name <"$file" | base64
    echo '</script>'
  done
}

# The frames that show the view and its reports fall under the same policy, so it names their scripts too.
cp solver/lab/pages/templates/*.{js,css} solver/lab/view/page/view.css solver/web/page/web.css "$parts"
bundle solver/lab/view/page/main.js >"$parts/main.js"
bundle solver/web/page/main.js --global-name=homcert >"$parts/web.js"
script_hashes=$(hashes_of "$parts"/*.js) style_hashes=$(hashes_of "$parts"/*.css)

with_parts <solver/lab/view/page/index.html >"$parts/view.html"
cat "$modules"/homcert{,-check}.js >"$parts/worker.js"
bundle solver/web/worker/main.js >>"$parts/worker.js"
embed "$modules"/homcert{,-check}.wasm "$parts"/{worker.js,view.html} samples/neuron/neuron.{tif,json} \
  >"$parts/embedded.html"
solver/web/notices.sh "$emscripten" >"$parts/notices.html"

version=$(sed -n 's/^set(HOMCERT_VERSION \([0-9.]*\).*/\1/p' cmake/Settings.cmake)
sed "s|@VERSION@|$version|; s|@SCRIPTS@|$script_hashes|; s|@STYLES@|$style_hashes|" solver/web/page/index.html |
  with_parts
