//! The JDKs that the tests run on. They want 17 and 25, and make do with any one that is 17 or later.

use std::collections::BTreeSet;
use std::env;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

/// The home of a JDK of this version, or else of the nearest version, which is announced.
pub fn jdk(version: u32) -> PathBuf {
    let nearest = installed().min_by_key(|(found, _)| found.abs_diff(version));
    let (found, home) =
        nearest.expect("the tests need a JDK, 17 or later: install one, or set JAVA_HOME");
    if found != version {
        announce_absence(version, found);
    }
    home
}

/// The version of the JDK that `jdk(version)` gives.
pub fn actual_version(version: u32) -> u32 {
    version_of(&jdk(version)).unwrap()
}

/// `scripts/test_tools.sh` looks in the same places.
fn installed() -> impl Iterator<Item = (u32, PathBuf)> {
    let named = |variable: &str| {
        env::var_os(variable)
            .filter(|home| !home.is_empty())
            .map(PathBuf::from)
    };
    let folder = named("GRADUS_JDK_FOLDER").unwrap_or("/usr/lib/jvm".into());
    let in_folder: BTreeSet<_> = fs::read_dir(folder)
        .into_iter()
        .flatten()
        .flatten()
        .map(|jdk| jdk.path())
        .collect();
    let path = env::var_os("PATH").unwrap_or_default();
    let javac = env::split_paths(&path).find_map(|folder| folder.join("javac").canonicalize().ok());
    let on_path = javac.and_then(|javac| Some(javac.ancestors().nth(2)?.to_owned()));
    let first = [named("JAVA17_HOME"), named("JAVA25_HOME")]
        .into_iter()
        .flatten();
    let homes = first
        .chain(in_folder)
        .chain(named("JAVA_HOME"))
        .chain(on_path);
    homes.filter_map(|home| Some((version_of(&home).filter(|&version| version >= 17)?, home)))
}

fn version_of(home: &Path) -> Option<u32> {
    let release = fs::read_to_string(home.join("release"))
        .ok()
        .filter(|_| home.join("bin/javac").exists())?;
    let version = release
        .lines()
        .find_map(|line| line.strip_prefix("JAVA_VERSION=\""))?;
    version
        .split(|letter: char| !letter.is_ascii_digit())
        .next()?
        .parse()
        .ok()
}

fn announce_absence(wanted: u32, found: u32) {
    static ANNOUNCED: Mutex<BTreeSet<u32>> = Mutex::new(BTreeSet::new());
    assert!(
        env::var_os("GRADUS_REQUIRE_JDKS").is_none_or(|value| value.is_empty()),
        "the tests need JDK {wanted}: install it, or set JAVA{wanted}_HOME"
    );
    if ANNOUNCED.lock().unwrap().insert(wanted) {
        // Not `eprintln!`, whose output is hidden when a test passes.
        let notice = format!(
            "\nWARNING: JDK {wanted} was NOT TRIED, since it is not installed. JDK {found} stands in.\n"
        );
        std::io::stderr().write_all(notice.as_bytes()).unwrap();
    }
}
