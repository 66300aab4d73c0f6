#!/usr/bin/env bash
# Installs the tools that the tests run, or says how to. With GRADUS_REQUIRE_JDKS set, they include JDK 17 and 25.
set -euo pipefail
source "$(dirname "$0")/jdks.sh"

as_root() {
  if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

missing=()
command -v git > /dev/null || missing+=(git)
command -v mvn > /dev/null || missing+=(maven)
command -v python3 > /dev/null || missing+=(python3)
command -v nvim > /dev/null || missing+=(neovim)
python3 -c "import ensurepip" 2> /dev/null || missing+=(python3-venv)
command -v npm > /dev/null || missing+=(npm)
command -v gradle > /dev/null || missing+=(gradle)
if [ -z "$(jdks)" ] || { [ -n "${GRADUS_REQUIRE_JDKS:-}" ] && ! has_jdk 17; }; then
  missing+=(openjdk-17-jdk-headless)
fi

if [ ${#missing[@]} -gt 0 ]; then
  echo "The tests need: ${missing[*]}"
  if ! { command -v apt-get > /dev/null && as_root apt-get update -qq &&
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq "${missing[@]}"; }; then
    echo "error: cannot install ${missing[*]} with apt-get; put them on PATH (a JDK 17 in JAVA17_HOME) and try again" >&2
    exit 1
  fi
fi
