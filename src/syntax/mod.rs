//! From text to our own compact tree. No tree-sitter node leaves this module.

mod escapes;
mod flat;
pub mod generated;
pub mod lexer;
pub mod literal;
pub mod lombok;
mod lower;
pub mod notation;
mod outline;
mod parser;
mod pieces;
mod recovery;
mod skeleton;
mod stub;
pub mod tree;

pub use parser::use_fast_allocator;
pub use pieces::SavedPieces;

use crate::source::{Encoding, SourceFile, Span, read_text};
use flat::FlatTree;
use lexer::Token;
use notation::Dialect;
use outline::Outline;
use skeleton::Skeleton;
use std::path::Path;
use tree::{Stmt, SyntaxError, Unit};

/// Deeper trees are refused, which bounds every recursion over ours. Operator chains count once.
pub const MAX_NESTING: usize = 10_000;

fn parse(file: &mut SourceFile) -> Unit {
    translate_escapes(file);
    parse_text(file.text())
}

/// Parses the declarations of plain Java, and defers the bodies that can wait. Gives nothing at any
/// doubt, for [`parse_source`] to settle.
pub fn parse_outline(file: &mut SourceFile, saved: &SavedPieces) -> Option<Unit> {
    if is_paper_notation(file) {
        return None;
    }
    translate_escapes(file);
    outline_of_text(file.text(), saved)
}

/// Like [`parse_outline`], for text whose `\uXXXX` escapes are already translated.
pub fn outline_of_text(text: &str, saved: &SavedPieces) -> Option<Unit> {
    let mut deferred = Vec::new();
    let tree = flat_tree(
        text,
        Outline::new(lexer::tokens(text), &mut deferred),
        Some(saved),
    )
    .ok()?;
    lower::unit(text, tree, deferred).filter(|unit| unit.errors.is_empty())
}

/// Parses deferred bodies, given in order. Gives nothing if one of them is not plain Java.
pub fn parse_bodies(text: &str, bodies: &[Span]) -> Option<Vec<Vec<Stmt>>> {
    if bodies.is_empty() {
        return Some(Vec::new());
    }
    let tree = flat_tree(
        text,
        bodies.iter().flat_map(|&body| lexer::tokens_in(text, body)),
        None,
    )
    .ok()?;
    lower::blocks(text, tree).filter(|blocks| blocks.len() == bodies.len())
}

/// Parses a source in either notation, and tells whether it had to be translated.
pub fn parse_source(file: &mut SourceFile) -> (Unit, bool) {
    if is_paper_notation(file) {
        translate_escapes(file);
        match notation::translate(file.text(), Dialect::Paper) {
            Ok(translated) => translated
                .into_iter()
                .for_each(|translated| file.rewrite(translated)),
            Err(error) => {
                return (
                    Unit {
                        errors: vec![error],
                        ..Unit::default()
                    },
                    true,
                );
            }
        }
        return (parse_text(file.text()), true);
    }
    // Bracket grades never parse as Java, so plain files pay nothing for them.
    let plain = parse(file);
    let Some(stumble) = plain.errors.first().map(|error| error.span.end) else {
        return (plain, false);
    };
    let Ok(Some((text, map))) = notation::translate(file.text(), Dialect::Brackets) else {
        return (plain, false);
    };
    let translated = parse_text(&text);
    // If the translation gets no further, the brackets were not the trouble.
    if translated
        .errors
        .first()
        .is_some_and(|error| map.back(error.span).start <= stumble)
    {
        return (plain, false);
    }
    file.rewrite((text, map));
    (translated, true)
}

/// Leaves the broken members out of a file that gave these errors, if the rest then parses. Gives that
/// rest, and an error for each.
pub fn parse_rest(
    file: &mut SourceFile,
    errors: &[SyntaxError],
) -> Option<(Unit, Vec<SyntaxError>)> {
    let repaired = recovery::repair(file.text(), errors)?;
    let unit = Some(parse_text(&repaired.text)).filter(|unit| unit.errors.is_empty())?;
    file.overwrite(repaired.text);
    Some((unit, repaired.gaps))
}

pub fn is_paper_notation(file: &SourceFile) -> bool {
    file.name.ends_with(".gfj")
}

/// Parses declarations in which constructors may lack bodies too.
pub fn parse_stub(file: &mut SourceFile) -> Unit {
    translate_escapes(file);
    file.rewrite(stub::with_constructor_bodies(file.text()));
    parse_text(file.text())
}

/// Parses text whose `\uXXXX` escapes are already translated.
pub fn parse_text(text: &str) -> Unit {
    match flat_tree(text, lexer::tokens(text), None) {
        Ok(tree) => lower::unit(text, tree, Vec::new()).unwrap_or_default(),
        Err(error) => Unit {
            errors: vec![error],
            ..Unit::default()
        },
    }
}

/// Whether the package of the file at `path` ends in `folders`, which are joined by `/`.
pub fn is_packaged(path: &Path, folders: &str) -> bool {
    let folders = Vec::from_iter(folders.split('/').map(String::from));
    package_of(path).is_none_or(|package| package.ends_with(&folders))
}

/// The words of its name. Nothing if the file cannot be read.
pub fn package_of(path: &Path) -> Option<Vec<String>> {
    let text = read_text(path, Encoding::default()).ok()?;
    let words = lexer::tokens(&text)
        .map(|token| token.text)
        .skip_while(|&word| word != "package")
        .skip(1);
    Some(
        words
            .take_while(|&word| word != ";")
            .filter(|&word| word != ".")
            .map(String::from)
            .collect(),
    )
}

/// Why `text` is not exactly one Java expression, and where in it, if it is not.
pub fn expression_error(text: &str) -> Option<(Span, String)> {
    let whole = Span::new(0, text.len());
    if escapes::translate(text).is_some() {
        return Some((
            whole,
            "it holds a `\\u` escape; write the character itself".into(),
        ));
    }
    let mut depth = 0usize;
    for token in lexer::tokens(text) {
        match token.text {
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" | ";" if depth == 0 => {
                return Some((token.span, format!("unexpected `{}`", token.text)));
            }
            ")" | "]" | "}" => depth -= 1,
            _ => {}
        }
    }
    const BEFORE: &str = "class A { Object o = (";
    let error = parse_text(&format!("{BEFORE}{text}\n); }}"))
        .errors
        .into_iter()
        .next()?;
    let inside = |offset: u32| {
        (offset as usize)
            .saturating_sub(BEFORE.len())
            .min(text.len())
    };
    let span = Span::new(inside(error.span.start), inside(error.span.end));
    Some((
        if span.start < span.end { span } else { whole },
        "it does not parse".into(),
    ))
}

fn flat_tree<'t>(
    text: &'t str,
    tokens: impl Iterator<Item = Token<'t>>,
    saved: Option<&SavedPieces>,
) -> Result<FlatTree, SyntaxError> {
    let skeleton = Skeleton::of(tokens)?;
    pieces::parse(&skeleton, saved).map_or_else(|| skeleton.parse_whole(text), Ok)
}

fn translate_escapes(file: &mut SourceFile) {
    if let Some(translated) = escapes::translate(file.text()) {
        file.rewrite(translated);
    }
}
