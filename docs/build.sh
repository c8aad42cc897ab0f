#!/bin/sh
# Builds the manual and the API reference into artifacts/site. Any warning, such as a broken link, is an error.
set -eu
cd "$(dirname "$0")/.."
dotnet build samples/Manual -c Release -v quiet -p:RunAnalyzers=false
dotnet tool restore >/dev/null
rm -rf artifacts/api artifacts/site
dotnet docfx docfx.json --warningsAsErrors
