#!/usr/bin/env bash
# Runs the tests on JDK 17 and 25, or on what there is, and then says what was not tried.
# With GRADUS_REQUIRE_JDKS set, a missing JDK is an error. Arguments go to `cargo test`.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/jdks.sh

untried=()
filters=()

leave_out() {
  filters+=(--skip "$1")
  untried+=("the tests \`$1\`: $2")
}

# Another JDK stands in for a missing one, except in the tests that are about that very version.
needs_jdk() {
  local test
  if has_jdk "$1"; then return; fi
  for test in "${@:2}"; do leave_out "$test" "they need JDK $1"; done
}

gradle_runs_on() {
  local project status=0
  project=$(mktemp -d)
  echo "apply plugin: 'java'" > "$project/build.gradle"
  JAVA_HOME=$1 gradle --offline --no-daemon --project-dir "$project" --gradle-user-home "$project/home" check \
    > /dev/null 2>&1 || status=$?
  rm -rf "$project"
  return $status
}

for version in 17 25; do
  if has_jdk $version; then continue; fi
  advice="install it under /usr/lib/jvm, or set JAVA${version}_HOME to its folder"
  if [ -n "${GRADUS_REQUIRE_JDKS:-}" ]; then
    echo "error: the tests need JDK $version; $advice" >&2
    exit 1
  fi
  untried+=("JDK $version: $advice")
done

needs_jdk 17 a_release_that_the_jdk_cannot_do preview_features_compile_and_run the_jdk_is_found_on_the_path
needs_jdk 25 real_code:: preview_features_compile_and_run the_jdk_is_found_on_the_path grade_code_keeps_to_the_release \
  the_release_chooses_the_grade_classes a_module_of_a_library_or_of_the_sources a_home_may_wrap_the_jdk

read -r oldest oldest_home <<< "$(jdks)"
if [ "$oldest" != 17 ] && ! gradle_runs_on "$oldest_home"; then
  leave_out gradle:: "the installed Gradle does not run on JDK $oldest"
fi
if [ "$oldest" -gt 23 ]; then
  leave_out gradle8:: "Gradle 8.11 does not run on JDK $oldest"
fi

status=0
cargo test --locked "$@" -- ${filters[@]+"${filters[@]}"} || status=$?
if [ ${#untried[@]} -gt 0 ]; then
  printf '\n================ WARNING: this run was incomplete ================\n' >&2
  printf 'NOT TRIED: %s\n' "${untried[@]}" >&2
fi
exit $status
