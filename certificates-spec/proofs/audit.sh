#!/usr/bin/env bash
# Fails unless Print Assumptions reports every Theorem and Example closed, that is, resting on no
# axiom, no admitted proof and no check of Coq's that was turned off. Run among the compiled files.
set -euo pipefail

mapfile -t names < <(grep -oE "^ *(Theorem|Example) +[A-Za-z0-9_']+" -H -- *.v |
  sed -E 's/v: *(Theorem|Example) +//')
if [[ ${#names[@]} -eq 0 ]]; then
  echo "audit: there is no theorem here" >&2
  exit 1
fi

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
for name in "${names[@]}"; do
  echo "From Homcert Require ${name%%.*}. Redirect \"$scratch/$name\" Print Assumptions Homcert.$name."
done >"$scratch/Audit.v"
coqc -q -w none -Q . Homcert "$scratch/Audit.v"

status=0
for name in "${names[@]}"; do
  answer=$(<"$scratch/$name.out")
  if [[ $answer == "Closed under the global context" ]]; then
    echo "closed: $name"
  else
    printf 'NOT CLOSED: %s\n%s\n' "$name" "$answer" >&2
    status=1
  fi
done
exit "$status"
