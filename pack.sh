#!/bin/sh
# Packs the libraries and their symbols to a local feed: pack.sh [FOLDER]
set -eu
root=$(dirname "$0")
dotnet pack "$root/StreamFunctionFem.sln" -c Release --output "${1:-$root/artifacts/feed}" -p:ContinuousIntegrationBuild=true -p:WarnOnPackingNonPackableProject=false
