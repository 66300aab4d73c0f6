//! Pinned jars from Maven Central. Each list is fetched once, and kept under `target/`.

use super::{Run, root};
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
    let run = Run::of(
        Command::new("python3")
            .arg("-B")
            .arg(root().join("scripts/pinned_jars.py"))
            .arg(root().join(format!("fixtures/support/{list}.jars"))),
    );
    run.succeeded().stdout.trim_end().into()
}
