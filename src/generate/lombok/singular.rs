//! `@Singular`: the steps that add to a collection one element at a time.

use super::host::{angled, last_segment, plain};
use crate::syntax::tree::{TypeKind, TypeRef, Variance};

/// Plurals that no ending gives, or that an ending would get wrong. Each must be a whole word.
#[rustfmt::skip]
const WORDS: [(&str, &str); 7] = [
    ("men", "man"), ("women", "woman"), ("mice", "mouse"), ("lice", "louse"), ("leaves", "leaf"),
    ("crises", "crisis"), ("testes", "testis"),
];

/// Endings, each with the number of letters to drop and what to add. The longest that fits wins.
#[rustfmt::skip]
const ENDINGS: [(&str, usize, &str); 35] = [
    ("s", 1, ""), ("ies", 3, "y"), ("oes", 2, ""), ("xes", 2, ""), ("ches", 2, ""), ("shes", 2, ""), ("sses", 2, ""),
    ("lves", 3, "f"), ("rves", 3, "f"), ("axes", 1, ""), ("tives", 1, ""), ("hives", 1, ""), ("moves", 1, ""),
    ("saves", 1, ""), ("shoes", 1, ""), ("movies", 1, ""), ("zombies", 1, ""), ("bases", 1, ""), ("buses", 2, ""),
    ("aliases", 2, ""), ("statuses", 2, ""), ("quizzes", 3, ""), ("children", 3, ""), ("minutiae", 1, ""),
    ("indices", 4, "ex"), ("vertices", 4, "ex"), ("matrices", 3, "x"), ("octopodes", 4, "us"), ("theses", 2, "is"),
    ("analyses", 2, "is"), ("synopses", 2, "is"), ("prognoses", 2, "is"), ("diagnoses", 2, "is"), ("sexes", 2, ""),
    ("quies", 3, "y"),
];

/// The types that the steps for one collection take.
pub struct Collection {
    /// One for a list or a set, two for a map, three for a table.
    pub elements: Vec<String>,
    /// What the step that adds many takes.
    pub many: String,
}

impl Collection {
    pub fn of(ty: &TypeRef, prefers_guava: bool) -> Option<Collection> {
        let last = last_segment(ty)?;
        let is_guava = prefers_guava || last.name.starts_with("Immutable");
        let (count, many) = match last.name.as_str() {
            name if name.ends_with("Table") => (3, "com.google.common.collect.Table"),
            name if name.ends_with("Map") => (2, "java.util.Map"),
            _ if is_guava => (1, "java.lang.Iterable"),
            _ => (1, "java.util.Collection"),
        };
        let arguments = last.arguments.as_deref().unwrap_or_default();
        let element = |index: usize| match arguments.get(index) {
            Some(argument) => match &argument.kind {
                TypeKind::Wildcard(Some((Variance::Extends, bound))) => plain(bound),
                TypeKind::Wildcard(_) => "java.lang.Object".into(),
                _ => plain(argument),
            },
            None => "java.lang.Object".into(),
        };
        let elements: Vec<String> = (0..count).map(element).collect();
        let wildcards = elements.iter().map(|each| format!("? extends {each}"));
        let many = format!("{many}{}", angled(wildcards));
        Some(Collection { elements, many })
    }
}

/// Where Lombok cannot tell the singular it refuses the code, so a wrong guess there does no harm.
pub fn singular_of(plural: &str) -> Option<String> {
    let lower = plural.to_ascii_lowercase();
    let whole_word = WORDS.iter().find_map(|(word, singular)| {
        let start = lower.strip_suffix(word)?.len();
        let starts_word = start == 0 || plural[start..].starts_with(char::is_uppercase);
        starts_word.then(|| format!("{}{}", &plural[..=start], &singular[1..]))
    });
    let by_ending = || {
        let fitting = ENDINGS
            .iter()
            .filter(|(ending, ..)| lower.ends_with(ending));
        let (_, dropped, added) = fitting.max_by_key(|(ending, ..)| ending.len())?;
        Some(format!("{}{added}", &plural[..plural.len() - dropped]))
    };
    whole_word.or_else(by_ending)
}
