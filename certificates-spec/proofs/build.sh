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
# Into one folder. cp fails if two files have the same name.
find "$sources" \( -name '*.v' -o -name '*.ml' -o -name '*.c' \) -exec cp -t "$work" {} +
cd "$work"

coqdep -Q . Homcert ./*.v >Makefile
printf '%%.vo: %%.v\n\tcoqc -q -w -notation-overridden,-ambiguous-paths -Q . Homcert $<\n' >>Makefile
files=(*.v)
make --jobs 2 "${files[@]/%.v/.vo}"
"$sources/audit.sh"

ocamlfind ocamlopt -package yojson -linkpkg -o "$program" \
  extracted.mli extracted.ml unzstd.c input.ml numbers.ml values.ml plain.ml compressed.ml \
  filtration.ml reader.ml npy.ml recipe.ml main.ml -cclib -lzstd
echo "built $program"
