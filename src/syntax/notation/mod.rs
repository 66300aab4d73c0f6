//! Translates the notation of *Multi-graded Featherweight Java* to Java, token by token, with a source map.
//! Implicit constructors need the other files too, so the driver adds them afterwards.

mod edits;
#[cfg(test)]
mod fuzz;
mod grades;
mod predefined;
mod scopes;
mod structure;
mod tokens;

pub use edits::escaped;
pub use scopes::as_written;

use super::tree::SyntaxError;
use crate::source::{SourceMap, Span};
use edits::Edits;
use tokens::Tokens;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    /// Java, with grades in brackets.
    Brackets,
    /// The whole notation, as in a `.gfj` file.
    Paper,
}

/// Gives nothing if there is nothing to change, or if the parser will refuse the text before it reads it.
pub fn translate(text: &str, dialect: Dialect) -> Result<Option<(String, SourceMap)>, SyntaxError> {
    let Some(tokens) = Tokens::new(text)? else {
        return Ok(None);
    };
    let mut edits = Edits::default();
    if dialect == Dialect::Paper {
        import_gradus(&tokens, &mut edits);
    }
    structure::walk(&tokens, dialect, &mut edits)?;
    Ok(edits.apply(text))
}

fn import_gradus(tokens: &Tokens, edits: &mut Edits) {
    let semicolon = (0..tokens.len()).find(|&at| tokens.text(at) == ";");
    match semicolon.filter(|&end| (0..end).any(|at| tokens.text(at) == "package")) {
        Some(end) => edits.after(tokens.span(end), "\nimport gradus.*;"),
        None => edits.before(Span::default(), "import gradus.*;\n"),
    }
}
