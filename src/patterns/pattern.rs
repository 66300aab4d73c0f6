//! The left side of a grade: a dotted name with wildcards.

use super::declarations::Kind;
use anyhow::{Result, bail};

pub struct Pattern {
    glob: String,
    /// Parentheses narrow it to results or to parameters. Only `class` and `this` reach classes and receivers.
    kind: Option<Kind>,
}

impl Pattern {
    pub fn parse(text: &str) -> Result<Pattern> {
        let parenthesised = text.strip_suffix(')').and_then(|rest| rest.split_once('('));
        let (glob, kind) = match (parenthesised, text.split_once("().")) {
            _ if let Some(class) = text.strip_prefix("class ") => {
                (class.trim_start().to_owned(), Some(Kind::Class))
            }
            (Some((method, "")), _) => (method.to_owned(), Some(Kind::Result)),
            (Some((method, parameter)), _) | (_, Some((method, parameter))) => {
                (format!("{method}.{parameter}"), Some(Kind::Parameter))
            }
            _ => (text.to_owned(), None),
        };
        let is_allowed = |letter: char| letter.is_alphanumeric() || "_$*".contains(letter);
        let is_segment = |segment: &str| !segment.is_empty() && segment.chars().all(is_allowed);
        if !glob.split('.').all(is_segment) {
            bail!(
                "`{text}` is no pattern: write names and `*` between dots, as in `com.acme.User.password` or `**.login(password)`"
            );
        }
        let is_receiver =
            glob.ends_with(".this") && kind.is_none_or(|kind| kind == Kind::Parameter);
        let kind = is_receiver.then_some(Kind::Receiver).or(kind);
        Ok(Pattern { glob, kind })
    }

    /// A file without the last literal word need not be parsed.
    pub fn may_match_in(&self, text: &str) -> bool {
        let last = self
            .glob
            .trim_end_matches(".this")
            .rsplit(['.', '*'])
            .find(|word| !word.is_empty());
        last.is_none_or(|word| text.contains(word))
    }

    pub fn matches(&self, kind: Kind, name: &str) -> bool {
        let is_plain = !matches!(kind, Kind::Class | Kind::Receiver);
        self.kind.map_or(is_plain, |own| own == kind) && glob_matches(&self.glob, name)
    }

    /// One for the receivers of many methods gives way to one that names a method.
    pub fn is_fallback(&self) -> bool {
        self.kind == Some(Kind::Receiver)
            && self
                .glob
                .rsplit('.')
                .nth(1)
                .is_some_and(|method| method.contains('*'))
    }
}

/// Tracks every prefix of the name at once, so that many wildcards cannot make it slow.
fn glob_matches(glob: &str, name: &str) -> bool {
    if !name.ends_with(glob.rsplit(['*', '.']).next().unwrap_or_default()) {
        return false;
    }
    let (glob, name) = (glob.as_bytes(), name.as_bytes());
    let mut reached = vec![false; name.len() + 1];
    reached[0] = true;
    let mut at = 0;
    while at < glob.len() {
        let starts_segment = at == 0 || glob[at - 1] == b'.';
        at += match &glob[at..] {
            // Whole segments, or none.
            [b'*', b'*', b'.', ..] if starts_segment => {
                let mut has_started = false;
                for end in 1..=name.len() {
                    has_started |= reached[end - 1];
                    reached[end] |= has_started && name[end - 1] == b'.';
                }
                3
            }
            [b'*', rest @ ..] => {
                let crosses = rest.starts_with(b"*");
                for end in 1..=name.len() {
                    reached[end] |= reached[end - 1] && (crosses || name[end - 1] != b'.');
                }
                1 + usize::from(crosses)
            }
            _ => {
                for end in (1..=name.len()).rev() {
                    reached[end] = reached[end - 1] && name[end - 1] == glob[at];
                }
                reached[0] = false;
                1
            }
        };
    }
    reached[name.len()]
}

#[cfg(test)]
mod tests {
    use super::glob_matches;

    #[test]
    fn one_star_stays_in_its_segment_and_two_cross() {
        let name = "a.b.User.key";
        for glob in [
            name,
            "**.key",
            "**key",
            "a.**",
            "a.b.**.User.*",
            "*.*.U*r.*y",
        ] {
            assert!(glob_matches(glob, name), "{glob}");
        }
        for glob in ["User.key", "*.key", "a.*", "**.ey", "**.User", "a.b.User.k"] {
            assert!(!glob_matches(glob, name), "{glob}");
        }
    }
}
