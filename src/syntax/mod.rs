//! From text to our own compact tree. No tree-sitter node leaves this module.

mod escapes;
mod flat;
pub mod lexer;
pub mod literal;
mod lower;
mod stub;
pub mod tree;

pub use flat::use_fast_allocator;

use crate::source::{Encoding, SourceFile, Span, read_text};
use std::path::Path;
use tree::Unit;

/// Deeper trees are refused, which bounds every recursion over ours. Operator chains count once.
pub const MAX_NESTING: usize = 10_000;

pub fn parse(file: &mut SourceFile) -> Unit {
    translate_escapes(file);
    parse_text(file.text())
}

/// Parses declarations in which constructors may lack bodies too.
pub fn parse_stub(file: &mut SourceFile) -> Unit {
    translate_escapes(file);
    file.rewrite(stub::with_constructor_bodies(file.text()));
    parse_text(file.text())
}

/// Parses text whose `\uXXXX` escapes are already translated.
pub fn parse_text(text: &str) -> Unit {
    match flat::parse(text) {
        Ok(tree) => lower::unit(text, tree),
        Err(error) => Unit { errors: vec![error], ..Unit::default() },
    }
}

/// Whether the package of the file at `path` ends in `folders`, which are joined by `/`.
pub fn is_packaged(path: &Path, folders: &str) -> bool {
    let Ok(text) = read_text(path, Encoding::default()) else { return true };
    let words = lexer::tokens(&text).map(|token| token.text).skip_while(|&word| word != "package").skip(1);
    let package: Vec<&str> = words.take_while(|&word| word != ";").filter(|&word| word != ".").collect();
    package.ends_with(&folders.split('/').collect::<Vec<_>>())
}

/// Why `text` is not exactly one Java expression, and where in it, if it is not.
pub fn expression_error(text: &str) -> Option<(Span, String)> {
    let whole = Span::new(0, text.len());
    if escapes::translate(text).is_some() {
        return Some((whole, "it holds a `\\u` escape; write the character itself".into()));
    }
    let mut depth = 0usize;
    for token in lexer::tokens(text) {
        match token.text {
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" | ";" if depth == 0 => return Some((token.span, format!("unexpected `{}`", token.text))),
            ")" | "]" | "}" => depth -= 1,
            _ => {}
        }
    }
    const BEFORE: &str = "class A { Object o = (";
    let error = parse_text(&format!("{BEFORE}{text}\n); }}")).errors.into_iter().next()?;
    let inside = |offset: u32| (offset as usize).saturating_sub(BEFORE.len()).min(text.len());
    let span = Span::new(inside(error.span.start), inside(error.span.end));
    Some((if span.start < span.end { span } else { whole }, "it does not parse".into()))
}

fn translate_escapes(file: &mut SourceFile) {
    if let Some(translated) = escapes::translate(file.text()) {
        file.rewrite(translated);
    }
}
