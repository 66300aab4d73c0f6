#!/usr/bin/env bash
# `make install`: the binary under PREFIX, and the jars, plugins and binary in the local Maven repository.
set -euo pipefail
cd "$(dirname "$0")/.."

for tool in cargo javac mvn; do
  if ! command -v "$tool" > /dev/null; then
    echo "error: \`$tool\` is not on PATH; installing needs Rust, a JDK (17 or later) and Maven" >&2
    exit 1
  fi
done

prefix=${PREFIX:-${CARGO_INSTALL_ROOT:-${CARGO_HOME:-$HOME/.cargo}}}
cargo install --locked --force --path . --root "$prefix" --profile "${PROFILE:-release}"
binary=$(cd "$prefix" && pwd)/bin/gradus

# A new folder each time, so that no class of an older checkout is packaged.
build=$(mktemp -d)
trap 'rm -rf "$build"' EXIT
"$binary" runtime-jar "$build/gradus-runtime.jar"
platform=$("${JAVA_HOME:+$JAVA_HOME/bin/}java" plugins/common/src/main/java/gradus/plugin/Platform.java)
scripts/plugins.sh install -Dmaven.test.skip "-Dgradus.build=$build" "-Dgradus.binary=$binary" "-Dgradus.platform=$platform"

echo "Installed $("$binary" --version) as $binary, and its plugins in ${MAVEN_REPOSITORY:-the local Maven repository}"
