#!/usr/bin/env bash
# Installs the tools that the tests run, or says how to.
set -euo pipefail

has_jdk() {
  local named=JAVA$1_HOME home
  for home in "${!named:-}" /usr/lib/jvm/*; do
    if [ -x "$home/bin/javac" ] && grep -qs "JAVA_VERSION=\"$1" "$home/release"; then return 0; fi
  done
  return 1
}

as_root() {
  if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

missing=()
command -v git > /dev/null || missing+=(git)
command -v mvn > /dev/null || missing+=(maven)
command -v gradle > /dev/null || missing+=(gradle)
has_jdk 17 || missing+=(openjdk-17-jdk-headless)

if [ ${#missing[@]} -gt 0 ]; then
  echo "The tests need: ${missing[*]}"
  if ! { command -v apt-get > /dev/null && as_root apt-get update -qq &&
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq "${missing[@]}"; }; then
    echo "error: cannot install ${missing[*]} with apt-get; put them on PATH (a JDK 17 in JAVA17_HOME) and try again" >&2
    exit 1
  fi
fi

if ! has_jdk 25; then
  echo "error: the tests need JDK 25; install one under /usr/lib/jvm, or set JAVA25_HOME to its folder" >&2
  exit 1
fi
