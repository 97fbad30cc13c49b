# shellcheck shell=bash
# Sets `peers` to a folder with current C++ libraries from conda-forge, which micromamba installs once.
peers=${CARGO_TARGET_DIR:-$(git rev-parse --show-toplevel)/target}/bench-peers
[ -d "$peers/include/boost" ] ||
  micromamba create --yes --quiet --prefix "$peers" --channel conda-forge libboost-headers libabseil libhwy

# Compiles each C++ source to an object in `$out`, with `$cxx` and `flags`, unless that is newer than the sources.
# shellcheck disable=SC2154
compile_peers() {
  local source object
  for source; do
    object=$out/$(basename "$source" .cpp).o
    [[ -e $object && -z $(find "$source" run ./*.h ../contest/*.h -newer "$object") ]] ||
      "$cxx" "${flags[@]}" -c "$source" -o "$object"
  done
}

# What links Abseil's containers and Highway's sort.
# shellcheck disable=SC2034
peer_libraries=("-L$peers/lib" "-Wl,-rpath,$peers/lib" -labsl_raw_hash_set -labsl_hash -labsl_raw_logging_internal -lhwy_contrib -lhwy)
