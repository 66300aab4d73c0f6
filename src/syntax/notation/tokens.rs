//! A file's tokens by position, with each bracket's partner.

use crate::source::Span;
use crate::syntax::MAX_NESTING;
use crate::syntax::lexer::{self, Token, TokenKind};
use crate::syntax::tree::{SyntaxError, SyntaxErrorKind};

/// Positions outside the file hold an empty token, so looking around needs no bounds checks.
pub struct Tokens<'t> {
    all: Vec<Token<'t>>,
    partners: Vec<usize>,
}

impl<'t> Tokens<'t> {
    /// Gives nothing for unclosed quotations and past-limit nesting, which the parser reports.
    pub fn new(text: &'t str) -> Result<Option<Tokens<'t>>, SyntaxError> {
        let all: Vec<Token> = lexer::tokens(text).collect();
        let (mut partners, mut open) = (Vec::from_iter(0..all.len()), Vec::new());
        for (at, token) in all.iter().enumerate() {
            match token.text {
                _ if token.kind == TokenKind::Unclosed => return Ok(None),
                "(" | "[" | "{" if open.len() == MAX_NESTING => return Ok(None),
                "(" | "[" | "{" => open.push(at),
                ")" | "]" | "}" => match open.pop() {
                    Some(start) if closer(all[start].text) == token.text => {
                        (partners[start], partners[at]) = (at, start)
                    }
                    Some(start) => {
                        let message = format!(
                            "expected `{}` before `{}`",
                            closer(all[start].text),
                            token.text
                        );
                        return Err(invalid(token.span, message));
                    }
                    None => {
                        return Err(invalid(
                            token.span,
                            format!("this `{}` closes nothing", token.text),
                        ));
                    }
                },
                _ => {}
            }
        }
        match open.pop() {
            Some(start) => Err(invalid(
                all[start].span,
                format!("this `{}` is never closed", all[start].text),
            )),
            None => Ok(Some(Tokens { all, partners })),
        }
    }

    pub fn len(&self) -> usize {
        self.all.len()
    }

    pub fn text(&self, at: usize) -> &'t str {
        self.all.get(at).map_or("", |token| token.text)
    }

    pub fn previous(&self, at: usize) -> &'t str {
        self.text(at.wrapping_sub(1))
    }

    pub fn span(&self, at: usize) -> Span {
        self.all.get(at).map_or(Span::default(), |token| token.span)
    }

    /// The other bracket of the pair; any other token is its own partner.
    pub fn partner(&self, at: usize) -> usize {
        self.partners.get(at).copied().unwrap_or(at)
    }

    /// From a bracket to its partner.
    pub fn group(&self, at: usize) -> Span {
        self.span(at).to(self.span(self.partner(at)))
    }

    pub fn is_word(&self, at: usize) -> bool {
        self.all
            .get(at)
            .is_some_and(|token| token.kind == TokenKind::Word)
    }

    /// Whether the token can name a type or a variable, which a word that an expression may follow cannot.
    pub fn is_name(&self, at: usize) -> bool {
        let word = self.text(at);
        self.is_word(at) && !starts_statement(word) && !matches!(word, "new" | "instanceof")
    }

    /// Whether the token is the keyword of a class declaration of any sort.
    pub fn declares_class(&self, at: usize) -> bool {
        match self.text(at) {
            "class" | "interface" | "enum" => self.previous(at) != "." && self.is_word(at + 1),
            "record" => self.is_name(at + 1) && matches!(self.text(at + 2), "(" | "<" | "["),
            _ => false,
        }
    }

    /// The positions from `start` to `end` that are not inside brackets.
    pub fn outermost(&self, start: usize, end: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(start), |&at| Some(self.partner(at).max(at) + 1))
            .take_while(move |&at| at < end)
    }
}

pub fn starts_statement(word: &str) -> bool {
    let is_jump = matches!(
        word,
        "return" | "throw" | "yield" | "break" | "continue" | "assert"
    );
    is_jump
        || matches!(
            word,
            "if" | "else" | "for" | "while" | "do" | "try" | "catch" | "finally" | "case"
        )
}

pub fn invalid(span: Span, message: impl Into<String>) -> SyntaxError {
    SyntaxError {
        span,
        kind: SyntaxErrorKind::Invalid(message.into()),
    }
}

fn closer(opener: &str) -> &'static str {
    match opener {
        "(" => ")",
        "[" => "]",
        _ => "}",
    }
}
