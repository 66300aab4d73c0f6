//! Recognises pasted copies of the classes that Gradus provides. Left in, they would hide ours.

use super::tokens::Tokens;

/// Each name, with words that its declaration must hold. A program's own `Nat` or `Zero` lacks them.
const PREDEFINED: [(&str, &[&str]); 11] = [
    ("Grade", &["interface", "leq", "sum", "mult"]),
    ("GradeFactory", &["interface", "zero", "one"]),
    ("GradeHom", &["interface", "apply"]),
    ("Nat", &["abstract", "implements", "Grade", "transform"]),
    ("Zero", &["extends", "Nat", "leq", "transform"]),
    ("Succ", &["extends", "Nat", "leq", "transform"]),
    ("NatFactory", &["GradeFactory", "Nat", "Zero", "Succ"]),
    ("NtoGradeHom", &["GradeHom", "Nat", "transform"]),
    ("Triv", &["implements", "Grade", "leq"]),
    ("TrivFactory", &["GradeFactory", "Triv"]),
    ("toTrivGradeHom", &["GradeHom", "Triv"]),
];

/// If a predefined class is declared from `start` on, with its keyword at `keyword`, gives its last token.
pub fn end_of(tokens: &Tokens, start: usize, keyword: usize) -> Option<usize> {
    let (_, words) = PREDEFINED
        .iter()
        .find(|(name, _)| *name == tokens.text(keyword + 1))?;
    let mut header = tokens.outermost(keyword + 1, tokens.len());
    let body =
        header.find(|&at| matches!(tokens.text(at), "{" | ";") || tokens.declares_class(at))?;
    let end = tokens.partner(body);
    (end > body
        && words
            .iter()
            .all(|&word| (start..end).any(|at| tokens.text(at) == word)))
    .then_some(end)
}
