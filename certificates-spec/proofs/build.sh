#!/usr/bin/env bash
# Checks the proofs and builds BUILD_DIR/bin/homcert-proved-check. Writes only under BUILD_DIR.
set -euo pipefail

if [[ $# -ne 1 ]]; then
  echo "usage: $0 BUILD_DIR" >&2
  exit 2
fi
sources=$(cd "$(dirname "$0")" && pwd)
mkdir -p "$1/bin"
build=$(cd "$1" && pwd)
work=$build/proved-check
program=$build/bin/homcert-proved-check

# From nothing each time, so that no old object can stand in for a proof.
rm -rf "$work" "$program"
mkdir "$work"
cp "$sources"/*/*.v "$sources"/*/*.ml "$work"
cd "$work"

for file in $(coqdep -sort -Q . Homcert ./*.v); do
  echo "coqc ${file#./}"
  coqc -q -w -notation-overridden,-ambiguous-paths -Q . Homcert "$file"
done
"$sources/audit.sh"

ocamlfind ocamlopt -package yojson -linkpkg extracted.mli extracted.ml reader.ml main.ml -o "$program"
echo "built $program"
