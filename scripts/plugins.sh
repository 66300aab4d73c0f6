#!/usr/bin/env bash
# Runs Maven on plugins/ with the version in Cargo.toml. MAVEN_REPOSITORY overrides the local repository.
set -euo pipefail
cd "$(dirname "$0")/.."

version=$(sed -n 's/^version = "\(.*\)"$/\1/p' Cargo.toml | head -n 1)
exec mvn --batch-mode --quiet --file plugins/pom.xml "-Drevision=$version" \
  ${MAVEN_REPOSITORY:+"-Dmaven.repo.local=$MAVEN_REPOSITORY"} "$@"
