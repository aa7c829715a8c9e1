#!/usr/bin/env bash
# Times each vector kernel beside its scalar twin, and dense elimination beside M4RI, in CPU time.
# Needs a C compiler and M4RI (Debian: libm4ri-dev).
#   benchmarks/kernels.sh
#
# A twin is the same kernel with u64 for its register type. The compiler would vectorise some twins by itself, so this
# build switches both of LLVM's vectorisers off; the vector kernels use intrinsics and do not need them. On x86-64 the
# twins may use the popcnt instruction, as the vector kernels do.
set -euo pipefail
cd "$(dirname "$0")/.."

build=target/bench-kernels
flags='-C no-vectorize-loops -C no-vectorize-slp'
if [[ $(uname -m) == x86_64 ]]; then
    flags+=' -C target-feature=+popcnt'
fi
RUSTFLAGS=$flags cargo build --quiet --release --package ptp-bench-kernels --target-dir "$build"
bench=$build/release/ptp-bench-kernels

"$bench" twins
echo
"$bench" narrow

if ! cc -O2 -o "$build/m4ri" benchmarks/kernels/m4ri.c -lm4ri -lm; then
    echo "cannot build the M4RI driver: install a C compiler and libm4ri-dev" >&2
    exit 1
fi
for size in 5000 10000; do
    printf '\n%-26s%10s%10s%10s\n' "random $size x $size" seconds 'of M4RI' rank
    { "$build/m4ri" "$size" && "$bench" dense "$size"; } | awk '
        NR == 1 { seconds = $2; form = $3 " " $4 }
        { printf "%-26s%10.3f%10.2f%10d\n", $1, $2, $2 / seconds, $3 }
        $3 " " $4 != form { print "the echelon form differs from that of M4RI" > "/dev/stderr"; exit 1 }'
done
