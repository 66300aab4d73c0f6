//! Tells the brackets that grade a type from those that index or size an array.

use super::tokens::Tokens;
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
pub struct TypeGrades {
    /// For the `[` of each grade, the token that its annotation goes before.
    pub targets: FxHashMap<usize, usize>,
    /// For each `>` that ends type arguments, its `<`.
    pub arguments: FxHashMap<usize, usize>,
}

impl TypeGrades {
    pub fn find(tokens: &Tokens) -> TypeGrades {
        let classes: FxHashSet<&str> = (0..tokens.len())
            .filter(|&at| tokens.declares_class(at))
            .map(|at| tokens.text(at + 1))
            .collect();
        // `LIMIT < sizes[i] >> 1` must stay a comparison.
        let is_generic = |name: &str| {
            classes.contains(name)
                || (name.starts_with(char::is_uppercase) && name.contains(char::is_lowercase))
        };
        let mut found = TypeGrades::default();
        // Each open `<`, with the brackets that are grades if it turns out to hold type arguments.
        let mut angles: Vec<(usize, Vec<(usize, usize)>)> = Vec::new();
        let mut at = 0;
        while at < tokens.len() {
            match tokens.text(at) {
                "<" if is_generic(tokens.previous(at)) || !angles.is_empty() => {
                    angles.push((at, Vec::new()))
                }
                ">" => {
                    if let Some((start, grades)) = angles.pop() {
                        found.arguments.insert(at, start);
                        found.targets.extend(grades);
                    }
                }
                "[" => {
                    if let Some(name) = found.type_name_before(tokens, at) {
                        let (grades, end) = bracket_run(tokens, name, at);
                        if starts_declarator(tokens, end) {
                            found.targets.extend(grades);
                            at = end;
                            continue;
                        } else if let Some((_, pending)) = angles.last_mut() {
                            pending.extend(grades);
                            at = end;
                            continue;
                        }
                    }
                }
                "," | "." | "?" | "@" => {}
                _ if tokens.is_name(at) => {}
                _ => angles.clear(),
            }
            at += 1;
        }
        found
    }

    /// Whether a type can end with this token.
    pub fn ends_type(&self, tokens: &Tokens, at: usize) -> bool {
        tokens.is_name(at) || tokens.text(at) == "]" || self.arguments.contains_key(&at)
    }

    fn type_name_before(&self, tokens: &Tokens, bracket: usize) -> Option<usize> {
        let name = self
            .arguments
            .get(&bracket.checked_sub(1)?)
            .unwrap_or(&bracket)
            .checked_sub(1)?;
        (tokens.is_name(name) && !tokens.declares_class(name.wrapping_sub(1))).then_some(name)
    }
}

/// Each full pair in a run of brackets grades what it follows: the name, or the last empty pair.
fn bracket_run(tokens: &Tokens, name: usize, mut at: usize) -> (Vec<(usize, usize)>, usize) {
    let (mut grades, mut target) = (Vec::new(), name);
    while tokens.text(at) == "[" {
        if tokens.partner(at) == at + 1 {
            target = at;
        } else {
            grades.push((at, target));
        }
        at = tokens.partner(at) + 1;
    }
    (grades, at)
}

/// In Java, no name and no `...` can follow an index.
fn starts_declarator(tokens: &Tokens, at: usize) -> bool {
    tokens.is_name(at) || (tokens.text(at) == "." && tokens.text(at + 1) == ".")
}
