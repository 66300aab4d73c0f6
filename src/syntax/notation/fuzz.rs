//! Feeds the translator mutated programs. `GRADUS_FUZZ_SECONDS` keeps it going; `GRADUS_FUZZ_SEED` varies it.

use super::{Dialect, translate};
use crate::random::Random;
use crate::source::{SourceFile, Span};
use crate::syntax::lexer::tokens;
use crate::syntax::{MAX_NESTING, parse_source, parse_text};
use std::time::{Duration, Instant};

const QUICK_CASES: u64 = 1500;

const SEEDS: [&str; 5] = [
    include_str!("../../../fixtures/notation/Blocks.gfj"),
    include_str!("../../../fixtures/notation/Positions.gfj"),
    include_str!("../../../fixtures/notation/OneFile.gfj"),
    include_str!("../../../fixtures/notation/ArraysStayArrays.java"),
    "package p; enum E { A { int f() [g] { 1 } }, B } @interface T { int[] v() default {1}; } record R(A[g] a) {}",
];

const FRAGMENTS: &str = "{ } ( ) [ ] [] {} () [g] [\"\\\"\"] ; , . = < > ? : :: -> @ ... \" ' /* */ // \\ \\u005b \\u000a é 𝒳 \
    class enum record interface new void return yield switch default package static this instanceof Grade Nat a A 0";

#[test]
fn mutated_programs_translate_without_a_panic_and_map_back() {
    let setting = |name| std::env::var(name).map_or(0, |value| value.parse::<u64>().unwrap());
    let (start, wanted) = (
        Instant::now(),
        Duration::from_secs(setting("GRADUS_FUZZ_SECONDS")),
    );
    let mut random = Random(setting("GRADUS_FUZZ_SEED"));
    let (mut cases, mut parsed) = (0, 0);
    while cases < QUICK_CASES || start.elapsed() < wanted {
        let text = mutated(&mut random);
        let outcome = std::panic::catch_unwind(|| assert_sound(&text));
        parsed += u64::from(outcome.unwrap_or_else(|_| panic!("case {cases} failed:\n{text}")));
        cases += 1;
    }
    println!(
        "{cases} cases in {} s, of which {parsed} parsed",
        start.elapsed().as_secs()
    );
    assert!(
        parsed > cases / 50,
        "too few mutants get past the first syntax error"
    );
}

#[test]
fn deep_nesting_takes_no_stack() {
    let depth = MAX_NESTING - 10;
    let text = format!(
        "class A {{ A f(A a) {{ {} a {} }} }}",
        "{ A a = a; ".repeat(depth),
        "}".repeat(depth)
    );
    let (translated, _) = translate(&text, Dialect::Paper).unwrap().unwrap();
    assert_eq!(translated.matches("yield").count(), depth);
}

fn mutated(random: &mut Random) -> String {
    let (seed, fragments) = (
        SEEDS[random.below(SEEDS.len())],
        Vec::from_iter(FRAGMENTS.split_whitespace()),
    );
    let mut words: Vec<&str> = tokens(seed).map(|token| token.text).collect();
    for _ in 0..=random.below(4) {
        let start = random.below(words.len());
        let end = words.len().min(start + 1 + random.below(6));
        match random.below(5) {
            0 => drop(words.drain(start..end)),
            1 => words.insert(start, fragments[random.below(fragments.len())]),
            2 => {
                let (copy, to) = (words[start..end].to_vec(), random.below(words.len()));
                words.splice(to..to, copy);
            }
            3 => {
                let (open, close) =
                    [("{", "}"), ("[", "]"), ("(", ")"), ("<", ">")][random.below(4)];
                words.insert(end, close);
                words.insert(start, open);
            }
            _ => words[start] = fragments[random.below(fragments.len())],
        }
    }
    // Symbols are joined, so that operators of two characters survive.
    let is_symbol = |word: &str| word.len() == 1 && !word.starts_with(char::is_alphanumeric);
    words
        .iter()
        .map(|word| {
            if is_symbol(word) {
                word.to_string()
            } else {
                format!(" {word} ")
            }
        })
        .collect()
}

/// Gives whether the text is a program in the paper's notation.
fn assert_sound(text: &str) -> bool {
    let mut is_program = false;
    for name in ["Fuzz.java", "Fuzz.gfj"] {
        let mut file = SourceFile::new(name.into(), text.into());
        let (unit, _) = parse_source(&mut file);
        let errors = unit.errors.iter().map(|error| error.span);
        for span in errors
            .chain(tokens(file.text()).map(|token| token.span))
            .chain([Span::default()])
        {
            assert!(file.original().get(file.original_range(span)).is_some());
        }
        is_program = unit.errors.is_empty();
        if is_program && name.ends_with("java") && parse_text(file.text()).errors.is_empty() {
            let again = translate(file.text(), Dialect::Brackets).unwrap();
            assert!(
                again.is_none(),
                "Java was taken for a grade: {:?}",
                again.map(|(text, _)| text)
            );
        }
    }
    is_program
}
