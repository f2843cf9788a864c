#!/usr/bin/env bash
# straight_to_clang.sh EMCC WORD... compiles as emcc would, with the CLANG and CLANG_FLAGS that build.sh has asked it for.
# emcc takes longer to start than most of the libraries' two thousand files take to compile.
[[ " $* " == *" -c "* || " $* " == *" -E "* ]] || exec "$@"
compiler=$CLANG
[[ $1 != *++ ]] || compiler+=++
shift
words=()
for word in "$@"; do
  [[ $word == -sMEMORY64=* ]] || words+=("$word")
done
flags=()
eval "flags=($CLANG_FLAGS)"  # emcc has quoted them for a shell
exec "$compiler" "${flags[@]}" "${words[@]}"
