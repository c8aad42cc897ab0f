#!/bin/sh
# Redraws the pictures of the gallery and the manual, in about five minutes.
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
dotnet build "$root" -c Release -v quiet -p:RunAnalyzers=false
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

run() {
    name=$1
    shift
    dotnet "$root/samples/$name/bin/Release/net10.0/$name.dll" "$@"
}

for name in Cavity Channel Manual DenseLayer Plume Recycling Rift; do run "$name"; done
run RegimeDiagram output 8
run Benchmarks convection T4 --output output
run Benchmarks adjoint --output output
run Benchmarks subduction 2b --output output
mv output/*2b.png output/subduction.png
for name in T4 layer plume recycling rift subduction overturn branches adjoint cavity channel panels; do
    cp "output/$name.png" "$root/docs/images"
done
