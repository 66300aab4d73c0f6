//! Pinned jars from Maven Central. Each list is fetched once, and kept under `target/`.
//! Unit tests include this file too, so it stands alone.

use std::collections::BTreeMap;
use std::process::Command;
use std::sync::{Mutex, PoisonError};

/// The classpath of the jars that `fixtures/support/<list>.jars` names.
pub fn jars(list: &str) -> String {
    // The lock also keeps two runs of Maven apart, since Maven 3.8 does not lock its repository.
    static FETCHED: Mutex<BTreeMap<String, String>> = Mutex::new(BTreeMap::new());
    let mut fetched = FETCHED.lock().unwrap_or_else(PoisonError::into_inner);
    let classpath = fetched.entry(list.into()).or_insert_with(|| fetch(list));
    classpath.clone()
}

/// The classpath that a fixture asks for with lines such as `// jars: web lombok`.
pub fn jars_named_in(fixture: &str) -> Option<String> {
    let lines = fixture.lines();
    let lists = lines.filter_map(|line| line.strip_prefix("// jars:"));
    let classpaths: Vec<String> = lists.flat_map(str::split_whitespace).map(jars).collect();
    (!classpaths.is_empty()).then(|| classpaths.join(":"))
}

fn fetch(list: &str) -> String {
    let output = Command::new("python3")
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .args(["-B", "scripts/pinned_jars.py"])
        .arg(format!("fixtures/support/{list}.jars"))
        .output()
        .expect("fetching jars needs python3");
    let complaint = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.success(),
        "cannot fetch `{list}`: {complaint}"
    );
    String::from_utf8_lossy(&output.stdout).trim_end().into()
}
