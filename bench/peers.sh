# shellcheck shell=bash
# Sets `peers` to a folder with current C++ libraries from conda-forge, which micromamba installs once.
peers=${CARGO_TARGET_DIR:-$(git rev-parse --show-toplevel)/target}/bench-peers
[ -d "$peers/include/boost" ] ||
  micromamba create --yes --quiet --prefix "$peers" --channel conda-forge libboost-headers libabseil libhwy
