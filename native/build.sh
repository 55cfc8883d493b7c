#!/usr/bin/env bash
# Called by Maven. Builds the kernels into the jar's classes and, where UHD's headers are installed, the virtual USRP.
set -euo pipefail
cd "$(dirname "$0")"
warnings=(-Wall -Wextra -Werror)

is_stale() { [[ ! -f $1 || -n $(find "$2" build.sh -newer "$1" -print -quit) ]]; }

# JNA looks for a library under this prefix.
kernels=target/classes/linux-$(uname -m | tr _ -)/libtwrelay.so
if ! command -v gcc >/dev/null; then
    echo "gcc is not installed, so only the Java kernel is built" >&2
elif is_stale "$kernels" src/main/c; then
    rm -rf target/objects
    mkdir -p "$(dirname "$kernels")" target/objects
    # No contraction: only the multiply-adds that the source asks for, so that a block's end rounds like its middle.
    (env -C target/objects gcc -std=gnu11 -O2 -ffp-contract=off "${warnings[@]}" -fPIC -fvisibility=hidden -c "$PWD"/src/main/c/*.c &&
        gcc -shared target/objects/*.o -o "$kernels") &
    building=$!
fi

# UHD loads every file in this folder, so nothing else may be put there.
module=target/uhd-modules/libtwrelay_virtual.so
has_uhd() { printf '#include <%s/version.hpp>\n' uhd boost | g++ -E -x c++ - >/dev/null 2>&1; }
# A module loads only into the version of UHD that it was built against.
uhd=$(printf '#include <uhd/version.hpp>\nUHD_VERSION UHD_VERSION_ABI_STRING\n' | g++ -E -P -x c++ - 2>/dev/null | tail -1) || uhd=none
[[ -f target/uhd-version && $(<target/uhd-version) == "$uhd" ]] || rm -f "$module"
if is_stale "$module" src/main/cpp && has_uhd; then
    mkdir -p "$(dirname "$module")"
    rm -f "$module"
    echo "$uhd" >target/uhd-version
    # The device runs on the relay's own thread, and these let its complex products and its clipping vectorise.
    g++ -std=c++17 -O3 -fcx-limited-range -fno-trapping-math -ffinite-math-only -fno-signed-zeros "${warnings[@]}" \
        -fPIC -shared src/main/cpp/device.cpp -o "$module" -luhd -pthread ||
        echo "the virtual USRP did not build against this UHD; everything else works without it" >&2
fi
[[ -z ${building:-} ]] || wait "$building"
