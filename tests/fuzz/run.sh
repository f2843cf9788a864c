#!/usr/bin/env bash
# Fuzzes each parser with libFuzzer, ASan and UBSan.
#
#     tests/fuzz/run.sh [SECONDS] [TARGET...]      300 seconds for each target, by default
#
# HOMCERT_PYTHON is a Python with tests/requirements.txt; JOBS is how many run at once.
# Keep a finding by copying it from build-fuzz/findings/TARGET to tests/fuzz/regressions/TARGET.
set -euo pipefail
cd "$(dirname "$0")/../.."

seconds=300
if [[ ${1:-} =~ ^[1-9][0-9]*$ ]]; then
  seconds=$1
  shift
fi
targets=("$@")
if ((${#targets[@]} == 0)); then
  for source in tests/fuzz/fuzz_*.cpp; do
    name=$(basename "$source" .cpp)
    targets+=("${name#fuzz_}")
  done
fi
python=${HOMCERT_PYTHON:-${HOMCERT_BUILD:-build}/venv/bin/python}
jobs=${JOBS:-$(nproc)}
build="build-fuzz"

flags="-O1 -gline-tables-only -D_GLIBCXX_ASSERTIONS"
flags+=" -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all"
cmake -S . -B "$build" -G Ninja -DHOMCERT_FUZZ=ON -DCMAKE_BUILD_TYPE=None \
  -DCMAKE_CXX_COMPILER=clang++ -DCMAKE_CXX_FLAGS="$flags"
cmake --build "$build" --parallel "$jobs" --target "${targets[@]/#/fuzz_}"
"$python" tests/fuzz/seeds.py "$build/seeds"

fuzz() {
  local target=$1 log=$build/$1.log
  local corpus=("$build/corpus/$target" "$build/seeds/$target")
  mkdir -p "${corpus[@]}" "$build/findings/$target"
  if [[ -d tests/fuzz/regressions/$target ]]; then corpus+=("tests/fuzz/regressions/$target"); fi
  # The image readers reserve buffers that they never touch, so only resident memory is capped.
  if "$build/tests/fuzz/fuzz_$target" -max_total_time="$seconds" -max_len=16384 -timeout=60 \
    -rss_limit_mb=2048 -malloc_limit_mb=1048576 -artifact_prefix="$build/findings/$target/" \
    "${corpus[@]}" >"$log" 2>&1; then
    echo "$target: $(grep '^Done' "$log")"
  else
    echo "$target: FAILED, see $log"
    return 1
  fi
}

export -f fuzz
export build seconds
export ASAN_OPTIONS=allocator_may_return_null=1 UBSAN_OPTIONS=print_stacktrace=1
# shellcheck disable=SC2016  # the inner shell expands it
printf '%s\n' "${targets[@]}" | xargs -P "$jobs" -n 1 bash -c 'fuzz "$1"' fuzz
