# shellcheck shell=bash disable=SC2034
# What ./run needs from the machine, and how it gets it.

build_packages=(
  g++ cmake ninja-build pkg-config nlohmann-json3-dev libcli11-dev libzstd-dev
  libgmp-dev libssl-dev libtiff-dev libpng-dev libjpeg-dev libdeflate-dev libpugixml-dev libzip-dev
  libmicrohttpd-dev libeigen3-dev libboost-math-dev libkainjow-mustache-dev ccache
)
# The libraries that are built for other systems, and what builds them.
library_sources=(bzip2 gmp lerc libdeflate libjpeg-turbo libpng1.6 libwebp libzip libzstd openssl pugixml tiff xz-utils zlib)
source_packages=(make perl dpkg-dev autoconf automake libtool m4 bzip2 xz-utils patch)
web_packages=("${source_packages[@]}" openssl esbuild python3)
windows_packages=("${source_packages[@]}" g++-mingw-w64-x86-64-posix zip)
test_packages=(doctest-dev python3 python3-venv git make file dpkg-dev)
# Tests compare with these, and are skipped on a system that does not package them.
# The font has the widths of Arial, which a printed report is laid out for.
outside_tools=(libij-java default-jdk-headless chromium fonts-liberation poppler-utils zsh)

sanitizer_flags="-Og -fsanitize=address,undefined -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS"
python=${HOMCERT_PYTHON:-$PWD/build/venv/bin/python}
export HOMCERT_BUILD=$PWD/build
# So that the wheel, in a build folder of its own, reuses what is already compiled.
export CCACHE_BASEDIR=$PWD CCACHE_NOHASHDIR=1

has_apt() { command -v apt-get >/dev/null && command -v dpkg-query >/dev/null; }

missing_among() {
  local package
  for package in "$@"; do
    dpkg-query -W -f '${Status}\n' "$package" 2>/dev/null | grep -q 'ok installed' || echo "$package"
  done
}

apt_get() {
  local as_root=()
  if [[ $(id -u) != 0 ]]; then as_root=(sudo); fi
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300 "$@"
}

install_packages() {
  echo "Installing: $*"
  # One unreachable package source need not stop the others.
  apt_get update || true
  apt_get install -y --no-install-recommends "$@" >/dev/null
}

need() {
  if ! has_apt; then
    echo "This is not Debian or Ubuntu. If the next step fails, install your system's packages for:"
    echo "  $*"
    return
  fi
  local missing
  mapfile -t missing < <(missing_among "$@")
  if [[ ${#missing[@]} == 0 ]] || install_packages "${missing[@]}"; then return; fi
  echo "Could not install them. Ask an administrator to run: apt-get install ${missing[*]}" >&2
  exit 2
}

want() {
  has_apt || return 0
  local package
  for package in $(missing_among "$@"); do
    install_packages "$package" && continue
    # CI must not pass by skipping.
    [[ -z ${CI:-} ]] || exit 2
    echo "Without $package, the tests that use it are skipped."
  done
}

# from_conda_forge FOLDER PACKAGE [OPTION OR PACKAGE...]
from_conda_forge() {
  [[ ! -e $1/.installed-$2 ]] || return 0
  local installer
  if ! installer=$(command -v micromamba || command -v mamba || command -v conda); then
    echo "$2 comes from conda-forge. Install micromamba, mamba or conda, and try again." >&2
    exit 2
  fi
  echo "Installing: $2"
  rm -rf "$1"
  "$installer" create --quiet --yes --prefix "$1" --override-channels --channel conda-forge "${@:2}" >/dev/null
  touch "$1/.installed-$2"
}

# Python for Windows, in build-windows/conda. The wheel is built against it, and tested in it.
windows_python() {
  CONDA_OVERRIDE_WIN=10 from_conda_forge "$PWD/build-windows/conda" python=3.12 --platform win-64
}

python_with() {
  if [[ ! -x $python ]]; then
    local system=python3
    if has_apt; then system=/usr/bin/python3; fi
    "$system" -m venv "$(dirname "$(dirname "$python")")"
  fi
  local stamp
  stamp=$(dirname "$python")/.installed-$(cksum <"$1" | cut -d' ' -f1)
  [[ -e $stamp ]] && return
  "$python" -m pip install --quiet --disable-pip-version-check -r "$1"
  touch "$stamp"
}

cores() { nproc 2>/dev/null || getconf _NPROCESSORS_ONLN; }

# A compiler can take a gigabyte here.
jobs_that_fit() {
  local gigabytes
  gigabytes=$(awk '/MemTotal/ { print int($2 / 1000000) + 1 }' /proc/meminfo 2>/dev/null || cores)
  echo $((gigabytes < $(cores) ? gigabytes : $(cores)))
}

# configure FOLDER [CMAKE OPTION...]
configure() {
  local options=()
  if [[ ! -e $1/CMakeCache.txt ]]; then
    options=(-DCMAKE_BUILD_TYPE=Release -DBUILD_TESTING=OFF)
    if command -v ninja >/dev/null; then options+=(-G Ninja); fi
  fi
  if command -v ccache >/dev/null; then options+=(-DCMAKE_CXX_COMPILER_LAUNCHER=ccache); fi
  # A newer compiler's new warning should stop CI, and not a user.
  if [[ -n ${CI:-} ]]; then options+=(-DHOMCERT_WERROR=ON); fi
  cmake -S . -B "$1" --log-level=WARNING "${options[@]}" "${@:2}" >/dev/null
}
