# Functions that find the JDKs for the tests, in the places where tests/support/jdks.rs looks.

# Prints the version and the home of each JDK that is 17 or later, the oldest first.
jdks() {
  local javac home version
  javac=$(readlink -f "$(command -v javac)") || true
  for home in "${JAVA17_HOME:-}" "${JAVA25_HOME:-}" "${GRADUS_JDK_FOLDER:-/usr/lib/jvm}"/* "${JAVA_HOME:-}" "${javac%/bin/javac}"; do
    if [ -x "$home/bin/javac" ] && [ -f "$home/release" ]; then
      version=$(sed -n 's/^JAVA_VERSION="\([0-9]*\).*/\1/p' "$home/release")
      if [ "${version:-0}" -ge 17 ]; then echo "$version $home"; fi
    fi
  done | sort -s -n -k 1,1
}

has_jdk() {
  grep -q "^$1 " <<< "$(jdks)"
}
