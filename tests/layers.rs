//! Holds the architecture: which module may name which, and that no files name each other in a ring.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

/// Each module, with those that it may use. They all come before it, so there is no cycle.
const LAYERS: [(&str, &str); 24] = [
    ("random", ""),
    ("progress", ""),
    ("source", ""),
    ("finding", "source"),
    ("syntax", "source"),
    ("algebra", "random"),
    ("jvm", "source algebra"),
    ("model", "source syntax"),
    ("resolve", "source syntax model"),
    ("flow", "source syntax model resolve"),
    ("stage_one", "source finding syntax algebra jvm model"),
    (
        "rules",
        "source finding syntax algebra model resolve flow stage_one",
    ),
    ("solver", "source algebra flow rules"),
    (
        "analysis",
        "source finding syntax algebra jvm model resolve stage_one rules solver",
    ),
    ("calculus", "source syntax algebra model resolve rules"),
    (
        "generate",
        "source finding syntax algebra model stage_one rules",
    ),
    (
        "wording",
        "source finding syntax algebra model rules generate",
    ),
    ("report", "source finding"),
    (
        "workspace",
        "progress source finding syntax jvm model resolve stage_one rules analysis wording generate",
    ),
    (
        "infer",
        "source finding syntax algebra model resolve rules analysis generate workspace",
    ),
    (
        "patterns",
        "progress source finding syntax model generate workspace",
    ),
    (
        "driver",
        "progress source finding syntax jvm model stage_one rules wording generate report workspace infer patterns",
    ),
    ("live", "source report workspace driver"),
    (
        "lsp",
        "source finding syntax algebra jvm model resolve rules analysis wording report workspace driver live",
    ),
];

/// The command line sits on top, and may use anything.
const TOP: [&str; 3] = ["cli", "lib", "main"];

/// Each file under `src` with its code, tests and comments aside.
fn sources() -> BTreeMap<PathBuf, String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let is_test = |path: &Path| {
        ["tests", "tests.rs", "fuzz.rs", "properties.rs"]
            .iter()
            .any(|name| path.iter().any(|part| part == *name))
    };
    let mut sources = BTreeMap::new();
    for entry in walkdir::WalkDir::new(&root) {
        let path = entry
            .unwrap()
            .path()
            .strip_prefix(&root)
            .unwrap()
            .to_owned();
        if path.extension().is_some_and(|end| end == "rs") && !is_test(&path) {
            let text = fs::read_to_string(root.join(&path)).unwrap();
            let code = text
                .split("#[cfg(test)]\nmod tests {")
                .next()
                .unwrap()
                .lines();
            sources.insert(
                path,
                code.filter(|line| !line.trim().starts_with("//"))
                    .collect::<Vec<_>>()
                    .join("\n"),
            );
        }
    }
    sources
}

/// The first name in each path that starts with `prefix`, also in groups such as `crate::{a, b::C}`.
fn named_after<'t>(prefix: &str, code: &'t str) -> BTreeSet<&'t str> {
    let word = |text: &'t str| {
        text.trim_start()
            .split(|letter: char| !letter.is_alphanumeric() && letter != '_')
            .next()
            .unwrap()
    };
    let mut names = BTreeSet::new();
    for rest in code.split(prefix).skip(1) {
        names.insert(word(rest));
        let mut depth = 0;
        for (at, letter) in rest.char_indices().take_while(|_| rest.starts_with('{')) {
            depth += i32::from(letter == '{') - i32::from(letter == '}');
            match (depth, letter) {
                (0, _) => break,
                (1, '{' | ',') => _ = names.insert(word(&rest[at + 1..])),
                _ => {}
            }
        }
    }
    names.remove("");
    names
}

#[test]
fn the_layers_have_no_cycle() {
    for (position, (module, allowed)) in LAYERS.iter().enumerate() {
        for used in allowed.split_whitespace() {
            assert!(
                LAYERS[..position]
                    .iter()
                    .any(|(earlier, _)| *earlier == used),
                "{module} comes before {used}"
            );
        }
    }
}

#[test]
fn each_module_uses_only_the_layers_below_it() {
    let mut faults = Vec::new();
    for (path, code) in sources() {
        let module = path
            .with_extension("")
            .iter()
            .next()
            .unwrap()
            .to_str()
            .unwrap()
            .to_owned();
        let Some((_, allowed)) = LAYERS.iter().find(|(name, _)| *name == module) else {
            assert!(TOP.contains(&module.as_str()), "`{module}` has no layer");
            continue;
        };
        for used in named_after("crate::", &code) {
            if used != module && !allowed.split(' ').any(|name| name == used) {
                faults.push(format!("{} uses {used}", path.display()));
            }
        }
    }
    assert_eq!(faults, [""; 0]);
}

#[test]
fn the_files_of_resolve_do_not_use_each_other_in_a_ring() {
    let sources = sources();
    let files = sources
        .iter()
        .filter(|(path, _)| path.starts_with("resolve") && !path.ends_with("mod.rs"));
    let mut remaining: BTreeMap<&str, BTreeSet<&str>> = files
        .map(|(path, code)| {
            (
                path.file_stem().unwrap().to_str().unwrap(),
                named_after("super::", code),
            )
        })
        .collect();
    assert!(remaining.len() > 10);
    while let Some((&leaf, _)) = remaining
        .iter()
        .find(|(_, used)| used.iter().all(|name| !remaining.contains_key(name)))
    {
        remaining.remove(leaf);
    }
    assert_eq!(remaining, BTreeMap::new());
}

#[test]
fn each_rule_of_the_paper_is_named_once() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let text: String = sources()
        .keys()
        .map(|path| fs::read_to_string(root.join(path)).unwrap())
        .collect();
    for rule in [
        "t-var",
        "t-field-access",
        "t-new",
        "t-invk",
        "t-block",
        "t-sub",
    ] {
        assert_eq!(text.matches(&format!("({rule})")).count(), 1, "{rule}");
    }
}
