#!/usr/bin/env bash
# Installs Ruff and mypy into target/python-tools, unless these versions are there already.
set -euo pipefail
cd "$(dirname "$0")/.."

tools="ruff==0.17.5 mypy==2.4.1"
folder=target/python-tools
if [ "$(cat $folder/installed 2> /dev/null)" = "$tools" ] && $folder/bin/mypy --version > /dev/null; then exit; fi

if ! python3 -m venv --clear $folder; then
  echo "error: linting needs Python 3.11 or later with venv (on Debian: \`apt install python3-venv\`)" >&2
  exit 1
fi
$folder/bin/pip install --quiet $tools
echo "$tools" > $folder/installed
