//! Feeds mutated sources, stubs and exported signatures to the whole checker, which must neither
//! panic nor misplace a finding. `GRADUS_FUZZ_SECONDS` makes each test go on for that long.

mod support;

use gradus::{Options, Report, check_texts};
use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};
use std::fs;
use std::time::{Duration, Instant};
use support::{Project, root};

const QUICK_ROUNDS: usize = 25;

fn fixture(path: &str) -> String {
    fs::read_to_string(root().join(path)).unwrap()
}

fn options() -> Options {
    let mut options = Options::default();
    options.cache = false;
    options
}

fn mutate(seed: &str, fragments: &[&str], random: &mut TestRng) -> String {
    let mut text: Vec<char> = seed.chars().collect();
    for _ in 0..=random.next_u32() % 3 {
        let mut below = |bound: usize| random.next_u32() as usize % bound.max(1);
        let (at, from) = (below(text.len()), below(text.len()));
        let word = |at: usize| {
            at..at
                + text[at..]
                    .iter()
                    .take_while(|letter| letter.is_alphanumeric())
                    .count()
        };
        let word = |at: usize| {
            word(
                at - text[..at]
                    .iter()
                    .rev()
                    .take_while(|letter| letter.is_alphanumeric())
                    .count(),
            )
        };
        let (range, new): (_, Vec<char>) = match below(6) {
            0 => (at..(at + below(12)).min(text.len()), Vec::new()),
            1 => (
                at..at,
                text[from..(from + below(40)).min(text.len())].to_vec(),
            ),
            2 => (at..at, fragments[below(fragments.len())].chars().collect()),
            3 => (
                at..(at + 1).min(text.len()),
                text.get(at)
                    .map(|&letter| format!("\\u{:04x}", letter as u32))
                    .unwrap_or_default()
                    .chars()
                    .collect(),
            ),
            // These mostly still parse, and so reach the later stages.
            _ => (word(at), text[word(from)].to_vec()),
        };
        text.splice(range, new);
    }
    text.into_iter().collect()
}

/// `check` gets a source of mutations, and gives the report and the texts that it checked.
fn fuzz(name: &str, mut check: impl FnMut(&mut TestRng) -> (Report, Vec<String>)) {
    let seconds =
        std::env::var("GRADUS_FUZZ_SECONDS").map_or(0, |seconds| seconds.parse().unwrap());
    let (start, mut random) = (
        Instant::now(),
        TestRng::deterministic_rng(RngAlgorithm::ChaCha),
    );
    let (mut rounds, mut inputs, mut findings) = (0, 0, 0);
    while rounds < QUICK_ROUNDS || start.elapsed() < Duration::from_secs(seconds) {
        let (report, texts) = check(&mut random);
        for found in report.findings() {
            let text = found
                .at
                .file
                .strip_suffix(".java")
                .and_then(|index| texts.get(index.parse::<usize>().ok()?));
            let lines = text.map_or(usize::MAX, |text| text.matches(['\n', '\r']).count() + 1);
            assert!(
                found.code != "internal"
                    && found.at.line <= found.at.end_line
                    && found.at.end_line <= lines,
                "{found:?}\n{}",
                text.unwrap_or(&texts[0])
            );
        }
        (rounds, inputs, findings) = (
            rounds + 1,
            inputs + texts.len(),
            findings + report.findings().len(),
        );
    }
    assert!(findings > 0);
    println!("{name}: {inputs} inputs in {:.0?}", start.elapsed());
}

#[test]
fn sources_with_escapes() {
    let fragments = [
        "\\u",
        "\\uu005c",
        "\\\\u0041",
        "\\ud83d",
        "\\ud83d\\ude00",
        "\\u000d",
        "\\u0000",
        "\\",
        "\"",
        "\"\"\"",
        "'",
        "/*",
        "é",
        "\r",
        "\u{FEFF}",
        "@Once ",
        "[]",
        "<>",
        "this.",
        "new ",
        "() -> ",
        "var ",
    ];
    let names = [
        "resolution/Escapes",
        "flow/Patterns",
        "flow/Exceptions",
        "closures/Classes",
        "generics/OwnClasses",
        "objects/Constructors",
        "resolution/Overloads",
        "generics/Collections",
    ];
    let seeds = names.map(|name| fixture(&format!("fixtures/{name}.java")));
    let kit = fixture("fixtures/support/Tickets.java");
    fuzz("sources", |random| {
        let texts: Vec<String> = seeds
            .iter()
            .map(|seed| mutate(seed, &fragments, random))
            .collect();
        let named = texts
            .iter()
            .enumerate()
            .map(|(index, text)| (format!("{index}.java"), text.as_str()));
        (
            check_texts(
                named.chain([("Tickets.java".into(), kit.as_str())]),
                &options(),
            )
            .unwrap(),
            texts,
        )
    });
}

#[test]
fn stubs() {
    let fragments = [
        "@Poly ",
        "@Writes ",
        "@Calls(\"x\") ",
        "@Borrowed ",
        "@Once ",
        " this",
        "[]",
        "...",
        "<T>",
        "static ",
        ";",
        "{}",
        "class ",
        "(",
        ",",
    ];
    // Grade expressions would start javac in every round.
    let own = fixture("fixtures/libraries/support/net.stub")
        .replace("@Graded(\"Nat.of(2)\")", "@Uses(2)");
    let seeds = [
        own,
        fixture("stubs/java.util.stub"),
        fixture("stubs/java.util.stream.stub"),
    ];
    let sources = [
        "support/Tickets",
        "libraries/Stubbed",
        "libraries/BuiltIn",
        "generics/Collections",
    ]
    .map(|name| {
        (
            format!("{name}.java"),
            fixture(&format!("fixtures/{name}.java")),
        )
    });
    let (project, mut options) = (Project::new(), options());
    options.stubs.push(project.path("stubs"));
    fuzz("stubs", |random| {
        let texts: Vec<String> = seeds
            .iter()
            .map(|seed| mutate(seed, &fragments, random))
            .collect();
        texts
            .iter()
            .enumerate()
            .for_each(|(index, text)| project.write(&format!("stubs/{index}.stub"), text));
        (check_texts(sources.clone(), &options).unwrap(), texts)
    });
}

#[test]
fn exported_signatures() {
    let fragments = [
        "null",
        "99999999999",
        "-1",
        "{}",
        "[]",
        "\"\"",
        "/0",
        "/9",
        "#",
        "$",
        "true",
        "\\u0000",
    ];
    let project = Project::with(&[("Bank.java", &fixture("fixtures/modules/support/Bank.java"))]);
    project.javac("classes", "", &["Bank.java"]);
    let seed = fixture("fixtures/modules/support/format-1.json")
        .split_whitespace()
        .collect::<String>()
        .replace("gradus.std.Real.of(0.25)", "gradus.std.Real.ONE");
    let (client, mut options) = (fixture("fixtures/modules/support/Client.java"), options());
    options.classpath.push(project.path("classes"));
    fuzz("signatures", |random| {
        let text = mutate(&seed, &fragments, random);
        project.write("classes/META-INF/gradus/signatures.json", &text);
        (
            check_texts([("Client.java", client.as_str())], &options).unwrap(),
            vec![text],
        )
    });
}
