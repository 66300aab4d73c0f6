//! Where a JDK may lie under the folder that is given as its home. `build.rs` uses this too.

use std::env::consts::EXE_SUFFIX;
use std::path::{Path, PathBuf};

/// Homebrew's on macOS, a macOS bundle, Homebrew's on Linux, and Nix's.
const NESTED_HOMES: [&str; 4] = [
    "libexec/openjdk.jdk/Contents/Home",
    "Contents/Home",
    "libexec",
    "lib/openjdk",
];

/// A tool such as `javac`. Under `/usr` it is only a link to the JDK's, or a shim.
pub fn tool_under(home: &Path, name: &str) -> Option<PathBuf> {
    let homes = NESTED_HOMES
        .iter()
        .map(|nested| home.join(nested))
        .chain([home.to_owned()]);
    homes
        .map(|home| home.join("bin").join(format!("{name}{EXE_SUFFIX}")))
        .find(|tool| tool.is_file())
}
