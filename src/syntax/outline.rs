//! Leaves the bodies of methods out of a file's tokens, so that they are parsed only when asked for.
//! A body stays in if it holds an annotation or a class, which the file's declarations must list.
//! This goes by tokens alone, so the parser confirms each guess.

use super::lexer::{Token, TokenKind};
use crate::source::Span;
use smallvec::SmallVec;

/// The tokens of a file, with only the braces of each deferred body.
pub struct Outline<'t, 'd, I> {
    tokens: I,
    deferred: &'d mut Vec<Span>,
    closing: Option<Token<'t>>,
    /// The last three tokens, the latest first.
    recent: [&'t str; 3],
    /// How many parentheses and braces are open, those of class bodies aside.
    depth: usize,
    class_names: Vec<&'t str>,
    member: Member,
}

/// What the tokens since the end of the last member look like.
#[derive(Clone, Copy, PartialEq)]
enum Member {
    Open,
    Class,
    Method,
    Field,
}

impl<'t, 'd, I: Iterator<Item = Token<'t>> + Clone> Outline<'t, 'd, I> {
    pub fn new(tokens: I, deferred: &'d mut Vec<Span>) -> Self {
        let (recent, class_names) = ([";"; 3], Vec::new());
        Outline {
            tokens,
            deferred,
            closing: None,
            recent,
            depth: 0,
            class_names,
            member: Member::Open,
        }
    }

    fn see(&mut self, token: Token<'t>) {
        let [last, before, _] = self.recent;
        match token.text {
            "{" if self.depth == 0 && self.member == Member::Class => self.member = Member::Open,
            "{" if self.depth == 0 && self.member == Member::Method && self.defer(token) => {
                self.member = Member::Open
            }
            "(" | "<" if self.depth == 0 && before == "record" && is_word(last) => {
                self.begin_class(last);
                self.depth += usize::from(token.text == "(");
            }
            "(" => {
                if self.depth == 0 && self.member == Member::Open && self.is_at_method_name() {
                    self.member = Member::Method;
                }
                self.depth += 1;
            }
            "{" => self.depth += 1,
            ")" => self.depth = self.depth.saturating_sub(1),
            "}" => {
                self.depth = self.depth.saturating_sub(1);
                if self.depth == 0 && self.member != Member::Field {
                    self.member = Member::Open;
                }
            }
            _ if self.depth > 0 => {}
            ";" => self.member = Member::Open,
            "=" | "default" if token.text == "=" || self.member == Member::Method => {
                self.member = Member::Field
            }
            name if declares_class(last, before) => self.begin_class(name),
            _ => {}
        }
    }

    fn begin_class(&mut self, name: &'t str) {
        self.class_names.push(name);
        self.member = Member::Class;
    }

    /// A name that follows a type, and is no constructor's.
    fn is_at_method_name(&self) -> bool {
        let [name, ty, before] = self.recent;
        let is_type = (is_word(ty) && before != "@") || ty == ">" || ty == "]";
        is_word(name) && is_type && !self.class_names.contains(&name)
    }

    /// Skips to the brace that closes `opening`, if all between them can wait.
    fn defer(&mut self, opening: Token<'t>) -> bool {
        let mut ahead = self.tokens.clone();
        let Some(closing) = end_of_plain_block(&mut ahead) else {
            return false;
        };
        self.deferred.push(opening.span.to(closing.span));
        (self.tokens, self.closing) = (ahead, Some(closing));
        true
    }
}

impl<'t, I: Iterator<Item = Token<'t>> + Clone> Iterator for Outline<'t, '_, I> {
    type Item = Token<'t>;

    fn next(&mut self) -> Option<Token<'t>> {
        let token = match self.closing.take() {
            Some(closing) => closing,
            None => self.tokens.next().inspect(|&token| self.see(token))?,
        };
        self.recent = [token.text, self.recent[0], self.recent[1]];
        Some(token)
    }
}

/// The closing brace, unless an annotation or a class comes before it.
fn end_of_plain_block<'t>(tokens: &mut impl Iterator<Item = Token<'t>>) -> Option<Token<'t>> {
    let (mut last, mut before) = ("{", "");
    let mut braces = 0usize;
    // What stands before each open parenthesis, and before the one that was closed last.
    let (mut heads, mut head): (SmallVec<[&str; 8]>, &str) = (SmallVec::new(), "");
    for token in tokens {
        match token.text.as_bytes() {
            _ if token.kind == TokenKind::Word && declares_class(last, before) => return None,
            _ if token.kind == TokenKind::Unclosed => return None,
            b"@" => return None,
            b"(" | b"<" if before == "record" && is_word(last) => return None,
            b"(" => heads.push(last),
            b")" => head = heads.pop()?,
            b"{" if last == ")"
                && !matches!(
                    head,
                    "if" | "for" | "while" | "switch" | "try" | "catch" | "synchronized"
                ) =>
            {
                return None;
            }
            b"{" => braces += 1,
            b"}" if braces == 0 => return Some(token),
            b"}" => braces -= 1,
            _ => {}
        }
        (before, last) = (last, token.text);
    }
    None
}

fn declares_class(keyword: &str, before: &str) -> bool {
    matches!(keyword, "class" | "interface" | "enum") && before != "."
}

fn is_word(text: &str) -> bool {
    text.starts_with(|first: char| first.is_alphabetic() || first == '_' || first == '$')
}
