#!/usr/bin/env bash
# straight_to_clang.sh EMCC WORD... compiles as emcc would, with the CLANG and CLANG_FLAGS that build.sh has asked it for.
# emcc takes longer to start than most of the libraries' two thousand files take to compile.
[[ " $* " == *" -c "* || " $* " == *" -E "* ]] || exec "$@"
clang=$CLANG
[[ $1 != *++ ]] || clang+=++
shift
words=()
for word in "$@"; do
  [[ $word == -sMEMORY64=* ]] || words+=("$word")
done
eval "flags=($CLANG_FLAGS)"
# shellcheck disable=SC2154  # set by the line above
exec "$clang" "${flags[@]}" "${words[@]}"
