#!/usr/bin/env bash
# Installs Ruff, mypy and pytest-lsp into target/python-tools, unless these versions are there already.
set -euo pipefail
cd "$(dirname "$0")/.."

tools="ruff==0.17.5 mypy==2.4.1 pytest==9.2.0 pytest-asyncio==1.5.0 pytest-lsp==1.0.1 pygls==3.0.0"
folder=target/python-tools
if [ "$(cat $folder/installed 2> /dev/null)" = "$tools" ] && $folder/bin/mypy --version > /dev/null; then exit; fi

if ! python3 -m venv --clear $folder; then
  echo "error: the tests and the linters need Python 3.11 or later with venv (on Debian: \`apt install python3-venv\`)" >&2
  exit 1
fi
$folder/bin/pip install --quiet $tools
echo "$tools" > $folder/installed
