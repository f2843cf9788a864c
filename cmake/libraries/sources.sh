#!/usr/bin/env bash
# Unpacks the system's source packages of the libraries, with its patches, for targets that it has no builds for.
#
#     sources.sh FOLDER PACKAGE...
#
# Each lands in FOLDER/PACKAGE. apt checks their signatures, and keeps lists of its own here, so no root is needed.
set -euo pipefail
mkdir -p "$1"
cd "$1"
top=$PWD
shift

# from ARCHIVE PROGRAM WORD... runs one of apt's programs on that archive alone.
from() {
  "$2" -o "Dir::Etc::sourcelist=$top/$1/sources.list" -o "Dir::Etc::sourceparts=-" -o "Dir::State::lists=$top/$1/lists" \
    -o "Dir::Cache=$top/$1" -o "APT::Sandbox::User=$(id -un)" "${@:3}"
}

system_archives() {
  local origin
  for origin in Debian Ubuntu; do
    # shellcheck disable=SC2016  # apt fills these in
    apt-get indextargets --format 'deb-src $(REPO_URI) $(RELEASE) $(COMPONENT)' 'Created-By: Packages' "Origin: $origin"
  done | sort -u
}

archives=()
read_archives() {
  local line archive
  while read -r line; do
    archive=.apt/${#archives[@]}
    mkdir -p "$archive/lists/partial"
    echo "$line" >"$archive/sources.list"
    from "$archive" apt-get -qq update
    archives+=("$archive")
  done < <(system_archives)
}

offers_of() {
  local archive
  for archive in "${archives[@]}"; do
    from "$archive" apt-cache showsrc --only-source "$1" 2>/dev/null | sed -n "s|^Version: \(.*\)|\1 $archive|p"
  done | sort -rV -k 1,1
}

# The newest that can be had: a mirror may list an update before it holds its sources.
unpack() {
  local version archive
  while read -r version archive; do
    rm -rf .download
    mkdir .download
    if (cd .download && from "$archive" apt-get -qq source --only-source "$1=$version" >log 2>&1); then
      # Debian takes GMP's manual out, and its configure script must be made again for that.
      [[ $1 != gmp ]] || autoreconf --install --force .download/*/ >.download/log 2>&1
      mv .download/*/ "$1"
      rm -rf .download
      return
    fi
    echo "Warning: the sources of $1 $version cannot be fetched: $(grep -m 1 '^E:' .download/log)" >&2
  done < <(offers_of "$1")
  echo "No sources of $1 were found. They come from the archives of Debian or Ubuntu; try apt-get update first." >&2
  exit 2
}

for package in "$@"; do
  [[ ! -d $package ]] || continue
  [[ ${#archives[@]} != 0 ]] || read_archives
  unpack "$package"
done
