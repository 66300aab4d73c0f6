//! Blanks out the members that do not parse, so that the rest of a half-typed file can be checked.
//! Every byte keeps its offset. A member keeps its signature if that much of it parses.

use super::lexer::{Token, TokenKind, tokens};
use super::parse_text;
use super::tree::{SyntaxError, SyntaxErrorKind};
use crate::source::Span;
use std::ops::Range;

/// With more broken members than this, or classes nested deeper, a file is not worth the search.
const MAX_GAPS: usize = 20;
const MAX_DEPTH: usize = 32;

pub struct Repaired {
    /// It may end with braces that the original lacks.
    pub text: String,
    /// One for each member that was left out.
    pub gaps: Vec<SyntaxError>,
}

struct Repair<'t> {
    text: &'t str,
    tokens: Vec<Token<'t>>,

    has_surplus_brace: bool,
    bytes: Vec<u8>,
    gaps: Vec<SyntaxError>,
}

pub fn repair(text: &str, errors: &[SyntaxError]) -> Option<Repaired> {
    if errors
        .iter()
        .any(|error| matches!(error.kind, SyntaxErrorKind::PastLimit(_)))
    {
        return None;
    }
    let tokens = Vec::from_iter(tokens(text));
    let count = |symbol| tokens.iter().filter(|token| token.text == symbol).count();
    let has_surplus_brace = count("}") > count("{");
    let mut repair = Repair {
        text,
        tokens,
        has_surplus_brace,
        bytes: text.into(),
        gaps: Vec::new(),
    };
    repair.members(0, None, 0)?;
    let text = String::from_utf8(repair.bytes).ok()?;
    (!repair.gaps.is_empty()).then_some(Repaired {
        text,
        gaps: repair.gaps,
    })
}

impl<'t> Repair<'t> {
    /// Mends the members of a class, or with no header those of the file. Gives the token after them.
    fn members(&mut self, mut at: usize, header: Option<&str>, depth: usize) -> Option<usize> {
        let mut opening = header.map(|header| format!("{header}{{"));
        while let Some(token) = self.tokens.get(at) {
            if token.text == "}" && header.is_some() {
                return Some(at + 1);
            }
            let end = self.end_by_brackets(at);
            at = if !self.ends_early(at..end)
                && self
                    .error_in(self.source(at..end), opening.as_deref())
                    .is_none()
            {
                end
            } else if let Some(body) = self.class_body(at..end) {
                let own = self.source(at..body);
                if depth == MAX_DEPTH
                    || self
                        .error_in(&format!("{own}{{}}"), opening.as_deref())
                        .is_some()
                {
                    return None;
                }
                self.members(body + 1, Some(own), depth + 1)?
            } else {
                let end = self.end_by_indentation(at).unwrap_or(end);
                self.leave_out(at..end, opening.as_deref());
                end
            };
            if self.gaps.len() > MAX_GAPS {
                return None;
            }
            // An enum's constants are over.
            opening = header.map(|header| format!("{header}{{;"));
        }
        if header.is_some() {
            self.close_class()?;
        }
        Some(at)
    }

    fn close_class(&mut self) -> Option<()> {
        let last = self.tokens.last()?;
        self.bytes.extend(b"\n}");
        let is_told = last.kind == TokenKind::Unclosed
            || self.gaps.last().is_some_and(|gap| gap.span == last.span);
        if !is_told {
            self.gaps
                .push(SyntaxError::invalid(last.span, "expected `}` after this"));
        }
        Some(())
    }

    fn end_by_brackets(&self, start: usize) -> usize {
        let (mut braces, mut parentheses, mut has_value) = (0usize, 0usize, false);
        for (at, token) in self.tokens.iter().enumerate().skip(start) {
            match token.text {
                "{" => braces += 1,
                "}" if braces == 0 => return at.max(start + 1),
                "}" => {
                    braces -= 1;
                    let goes_on = self.tokens.get(at + 1).is_some_and(|next| next.text == ",");
                    if braces + parentheses == 0 && !has_value && !goes_on {
                        return at + 1;
                    }
                }
                _ if braces > 0 => {}
                "(" => parentheses += 1,
                ")" => parentheses = parentheses.saturating_sub(1),
                "=" if parentheses == 0 => has_value = true,
                ";" => return at + 1,
                _ => {}
            }
        }
        self.tokens.len()
    }

    /// Brackets cannot be trusted in a broken member, but its layout mostly can.
    fn end_by_indentation(&self, start: usize) -> Option<usize> {
        let own = self.indentation(start)?;
        let (mut line, mut is_open) = (start, false);
        for at in start + 1..self.tokens.len() {
            is_open |= self.tokens[at - 1].text == "{";
            let Some(indentation) = self
                .indentation(at)
                .filter(|&indentation| indentation <= own)
            else {
                continue;
            };
            match self.tokens[at].text {
                _ if indentation < own => return Some(at),
                "}" if is_open => return Some(self.end_of_line(at)),
                "{" | ")" => {}
                _ if self.tokens[line].text == "@" && self.is_only_annotation(line..at) => {
                    line = at
                }
                _ => return Some(at),
            }
        }
        None
    }

    /// A brace too many makes a member end inside itself.
    fn ends_early(&self, member: Range<usize>) -> bool {
        let own = self
            .indentation(member.start)
            .filter(|_| self.has_surplus_brace);
        let of_last_line = || member.clone().rev().find_map(|at| self.indentation(at));
        own.is_some_and(|own| self.tokens[member.end - 1].text == "}" && of_last_line() > Some(own))
    }

    /// Nothing unless the token is the first on its line.
    fn indentation(&self, at: usize) -> Option<usize> {
        let before = &self.text[..self.tokens[at].span.start as usize];
        let rest = before.trim_end_matches([' ', '\t']);
        let width = |byte| if byte == b'\t' { 4 } else { 1 };
        (rest.is_empty() || rest.ends_with('\n'))
            .then(|| before[rest.len()..].bytes().map(width).sum())
    }

    fn end_of_line(&self, start: usize) -> usize {
        let mut later = start + 1..self.tokens.len();
        later
            .find(|&at| self.indentation(at).is_some())
            .unwrap_or(self.tokens.len())
    }

    fn is_only_annotation(&self, line: Range<usize>) -> bool {
        self.error_in(&format!("{} int x;", self.source(line)), Some("class A {"))
            .is_none()
    }

    /// The brace that opens the member, if it is a class.
    fn class_body(&self, member: Range<usize>) -> Option<usize> {
        let body = self.first_outside_parentheses(member.clone(), &["{", "="])?;
        let declares = |window: &[Token]| {
            let is_record = window[0].text == "record" && matches!(window[2].text, "(" | "<");
            window[1].kind == TokenKind::Word
                && (is_record || matches!(window[0].text, "class" | "interface" | "enum"))
        };
        // A header that was begun above the class is a member of its own.
        let is_one = self
            .end_by_indentation(member.start)
            .is_none_or(|end| end > body);
        (is_one && self.tokens[member.start..=body].windows(3).any(declares)).then_some(body)
    }

    fn first_outside_parentheses(
        &self,
        mut member: Range<usize>,
        symbols: &[&str],
    ) -> Option<usize> {
        let mut depth = 0usize;
        member.find(|&at| {
            let text = self.tokens[at].text;
            depth = (depth + usize::from(text == "(")).saturating_sub(usize::from(text == ")"));
            depth == 0 && symbols.contains(&text)
        })
    }

    fn leave_out(&mut self, member: Range<usize>, opening: Option<&str>) {
        let whole = self.span(member.clone());
        self.gaps.push(self.gap(member.clone(), opening));
        self.blank(whole);
        let Some(split) = self.first_outside_parentheses(member.clone(), &["{", "="]) else {
            return;
        };
        let has_body = self.tokens[split].text == "{" && split + 1 < member.end;
        let stores = if has_body {
            self.stores(split..member.end - 1)
        } else {
            Vec::new()
        };
        let header = self.source(member.start..split);
        if self
            .error_in(
                &format!("{header}{}", if has_body { "{}" } else { ";" }),
                opening,
            )
            .is_some()
        {
            return;
        }
        for kept in stores
            .into_iter()
            .chain(std::iter::once(member.start..split + 1))
        {
            let kept = self.span(kept).range();
            self.bytes[kept.clone()].copy_from_slice(&self.text.as_bytes()[kept]);
        }
        let (at, ending) = if has_body {
            (member.end - 1, b'}')
        } else {
            (split, b';')
        };
        self.bytes[self.tokens[at].span.start as usize] = ending;
    }

    /// The `this.a = b;` that a body starts with. Callers rely on what a constructor stores.
    fn stores(&self, body: Range<usize>) -> Vec<Range<usize>> {
        let is_store = |&at: &usize| match &self.tokens[at - 1..at + 6] {
            [before, this, dot, field, equals, value, end] => {
                matches!(before.text, "{" | ";")
                    && [this.text, dot.text, equals.text, end.text] == ["this", ".", "=", ";"]
                    && [field.kind, value.kind] == [TokenKind::Word; 2]
                    && field.text == value.text
            }
            _ => false,
        };
        let starts = (body.start + 1..body.end.saturating_sub(5)).filter(is_store);
        starts.map(|at| at..at + 6).collect()
    }

    fn gap(&self, member: Range<usize>, opening: Option<&str>) -> SyntaxError {
        let (whole, last) = (self.span(member.clone()), self.tokens[member.end - 1].span);
        let is_inside =
            |error: &SyntaxError| whole.start <= error.span.start && error.span.end <= whole.end;
        // The parser blames the first token of a member that breaks off, though that one is right.
        let breaks_off = !matches!(self.tokens[member.end - 1].text, ";" | "}");
        let is_telling = |error: &SyntaxError| !breaks_off || error.span.start > whole.start;
        let shift = opening.map_or(0, str::len) as u32;
        let own = || {
            let error = self.error_in(self.source(member), opening)?;
            let place = |offset: u32| (offset + whole.start).checked_sub(shift);
            Some(SyntaxError {
                span: Span {
                    start: place(error.span.start)?,
                    end: place(error.span.end)?,
                },
                ..error
            })
        };
        own()
            .filter(is_inside)
            .filter(is_telling)
            .unwrap_or_else(|| {
                SyntaxError::invalid(last, "the declaration that ends here is not complete")
            })
    }

    fn error_in(&self, member: &str, opening: Option<&str>) -> Option<SyntaxError> {
        let text = opening.map_or(member.into(), |opening| format!("{opening}{member}\n}}"));
        parse_text(&text).errors.into_iter().next()
    }

    fn blank(&mut self, span: Span) {
        self.bytes[span.range()]
            .iter_mut()
            .filter(|byte| **byte != b'\n')
            .for_each(|byte| *byte = b' ');
    }

    fn span(&self, tokens: Range<usize>) -> Span {
        let (first, last) = (
            self.tokens[tokens.start].span,
            self.tokens[tokens.end.max(tokens.start + 1) - 1].span,
        );
        if tokens.is_empty() {
            Span {
                end: first.start,
                ..first
            }
        } else {
            first.to(last)
        }
    }

    fn source(&self, tokens: Range<usize>) -> &'t str {
        &self.text[self.span(tokens).range()]
    }
}
