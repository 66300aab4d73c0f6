//! One pass over the tokens, without recursion, that knows what each pair of brackets holds.

use super::edits::Edits;
use super::grades::TypeGrades;
use super::scopes::Scopes;
use super::tokens::{Tokens, invalid, starts_statement};
use super::{Dialect, predefined};
use crate::syntax::tree::SyntaxError;

/// An open bracket, or the file.
struct Frame<'t> {
    holds: Holds,
    scope_depth: usize,
    has_semicolon: bool,
    item: Item<'t>,
}

#[derive(Clone, PartialEq)]
enum Holds {
    File,
    /// `own_type` is nothing in an anonymous class.
    Members {
        name: String,
        own_type: Option<String>,
        in_constants: bool,
    },
    Parameters,
    /// The arguments of `new`, which a class body may follow.
    Creation,
    Expression,
    MethodBody {
        has_result: bool,
    },
    /// Statements, the value of a block, or the elements of an array: its end tells which.
    Block,
}

/// What has been seen of the member or statement that is being read.
#[derive(Default)]
struct Item<'t> {
    start: usize,
    class_keyword: Option<usize>,
    /// Set by a parameter list: whether the method has a result.
    has_result: Option<bool>,
    parameters: Vec<&'t str>,
    has_assignment: bool,
    has_access: bool,
    is_void: bool,
    in_new: bool,
    /// The last `)` that ended the arguments of `new`.
    creation_end: Option<usize>,
    /// The local whose initialiser this is.
    declaring: Option<&'t str>,
}

struct Walk<'w, 't> {
    tokens: &'w Tokens<'t>,
    is_paper: bool,
    edits: &'w mut Edits,
    grades: TypeGrades,
    scopes: Scopes<'t>,
    frame: Frame<'t>,
    outer: Vec<Frame<'t>>,
}

pub fn walk(tokens: &Tokens, dialect: Dialect, edits: &mut Edits) -> Result<(), SyntaxError> {
    let mut walk = Walk {
        tokens,
        is_paper: dialect == Dialect::Paper,
        edits,
        grades: TypeGrades::find(tokens),
        scopes: Scopes::default(),
        frame: Frame {
            holds: Holds::File,
            scope_depth: 0,
            has_semicolon: false,
            item: Item::default(),
        },
        outer: Vec::new(),
    };
    let mut at = 0;
    while at < tokens.len() {
        at = walk.token(at)? + 1;
    }
    Ok(())
}

impl<'t> Walk<'_, 't> {
    /// Gives the last token that it has dealt with.
    fn token(&mut self, at: usize) -> Result<usize, SyntaxError> {
        match self.tokens.text(at) {
            "[" => return self.square_bracket(at),
            "(" => self.parenthesis(at),
            "{" => self.brace(at),
            ")" | "]" | "}" => self.close(at),
            ";" => {
                self.frame.has_semicolon = true;
                if let Holds::Members { in_constants, .. } = &mut self.frame.holds {
                    *in_constants = false;
                }
                self.start_item(at + 1);
            }
            "=" => self.frame.item.has_assignment = true,
            "new" => {
                self.frame.item.in_new =
                    self.tokens.previous(at) != ":" || !self.follows_reference(at)
            }
            "void" => self.frame.item.is_void = true,
            "public" | "protected" | "private" => self.frame.item.has_access = true,
            _ if self.tokens.declares_class(at) => return Ok(self.class(at)),
            _ if self.is_paper && self.tokens.is_name(at) => self.name(at),
            _ => {}
        }
        Ok(at)
    }

    fn class(&mut self, keyword: usize) -> usize {
        let (tokens, start) = (self.tokens, self.frame.item.start);
        let is_first = self.frame.item.class_keyword.replace(keyword).is_none();
        if self.is_paper
            && is_first
            && self.frame.holds == Holds::File
            && let Some(end) = predefined::end_of(tokens, start, keyword)
        {
            self.edits
                .replace(tokens.span(start).to(tokens.span(end)), "");
            self.start_item(end + 1);
            return end;
        }
        keyword + 1
    }

    fn square_bracket(&mut self, at: usize) -> Result<usize, SyntaxError> {
        let (tokens, end) = (self.tokens, self.tokens.partner(at));
        let item = &self.frame.item;
        if let Some(&target) = self.grades.targets.get(&at) {
            self.edits
                .move_grade(tokens.group(at), tokens.span(target).start, " ");
        } else if end > at + 1 && item.class_keyword.is_some() {
            self.edits
                .move_grade(tokens.group(at), tokens.span(item.start).start, " ");
        } else if end > at + 1 && item.has_result.is_some() && tokens.previous(at) == ")" {
            self.receiver(at)?;
        } else {
            self.frame.item.in_new = false;
            self.open(Holds::Expression, at);
            return Ok(at);
        }
        Ok(end)
    }

    /// On a constructor, the brackets grade the object that it makes.
    fn receiver(&mut self, at: usize) -> Result<(), SyntaxError> {
        let tokens = self.tokens;
        let (brackets, list) = (tokens.group(at), tokens.partner(at - 1));
        match &self.frame.holds {
            Holds::Members { name, .. } if name == tokens.previous(list) => {
                self.edits
                    .move_grade(brackets, tokens.span(self.frame.item.start).start, " ");
            }
            Holds::Members {
                own_type: Some(own_type),
                ..
            } => {
                let comma = if list + 2 == at { "" } else { ", " };
                // Before any grade of the first parameter, which has been moved already.
                self.edits.prepend_grade(
                    brackets,
                    tokens.span(list).end,
                    &format!(" {own_type} this{comma}"),
                );
            }
            _ => {
                return Err(invalid(
                    brackets,
                    "only a method of a named class can grade its receiver",
                ));
            }
        }
        Ok(())
    }

    fn parenthesis(&mut self, at: usize) {
        let holds = if self.is_annotation_name(at.wrapping_sub(1)) {
            Holds::Expression
        } else if std::mem::take(&mut self.frame.item.in_new) {
            Holds::Creation
        } else if self.is_in_member_header() && self.frame.item.has_result.is_none() {
            let is_constructor = matches!(&self.frame.holds, Holds::Members { name, .. } if name == self.tokens.previous(at));
            let item = &mut self.frame.item;
            item.has_result = Some(!is_constructor && !item.is_void);
            if self.is_paper && !is_constructor && !item.has_access {
                self.edits.keyword(self.tokens.span(item.start), "public ");
            }
            Holds::Parameters
        } else {
            Holds::Expression
        };
        self.open(holds, at);
    }

    fn brace(&mut self, at: usize) {
        let (tokens, item) = (self.tokens, &self.frame.item);
        let is_constant = matches!(
            self.frame.holds,
            Holds::Members {
                in_constants: true,
                ..
            }
        );
        let holds = match (item.class_keyword, item.has_result) {
            (Some(keyword), _) => Holds::Members {
                name: tokens.text(keyword + 1).into(),
                own_type: Some(self.own_type(keyword + 1, at)),
                in_constants: tokens.text(keyword) == "enum",
            },
            _ if is_constant || item.creation_end == Some(at.wrapping_sub(1)) => Holds::Members {
                name: String::new(),
                own_type: None,
                in_constants: false,
            },
            (_, Some(has_result)) if tokens.previous(at) != "default" => {
                Holds::MethodBody { has_result }
            }
            _ => Holds::Block,
        };
        let parameters = std::mem::take(&mut self.frame.item.parameters);
        self.open(holds, at);
        parameters
            .into_iter()
            .for_each(|name| self.scopes.keep(name, true));
    }

    fn open(&mut self, holds: Holds, at: usize) {
        let item = Item {
            start: at + 1,
            ..Item::default()
        };
        let frame = Frame {
            holds,
            scope_depth: self.scopes.depth(),
            has_semicolon: false,
            item,
        };
        self.outer.push(std::mem::replace(&mut self.frame, frame));
    }

    fn close(&mut self, at: usize) {
        let Some(outer) = self.outer.pop() else {
            return;
        };
        let inner = std::mem::replace(&mut self.frame, outer);
        self.scopes.leave(inner.scope_depth);
        let tokens = self.tokens;
        let is_unfinished = self.is_paper && inner.item.start < at;
        let has_tail = is_unfinished && !starts_statement(tokens.text(inner.item.start));
        match inner.holds {
            Holds::Parameters => self.frame.item.parameters = inner.item.parameters,
            Holds::Creation => self.frame.item.creation_end = Some(at),
            Holds::Expression | Holds::File => {}
            Holds::Members {
                own_type,
                in_constants,
                ..
            } => {
                if is_unfinished && !in_constants {
                    self.edits.after(tokens.span(at - 1), ";");
                }
                if own_type.is_some() {
                    self.start_item(at + 1);
                }
            }
            Holds::MethodBody { has_result } => {
                if has_tail {
                    self.finish_tail(
                        inner.item.start,
                        at,
                        if has_result { "return " } else { "" },
                    );
                }
                self.start_item(at + 1);
            }
            Holds::Block
                if has_tail && self.may_be_value(tokens.partner(at), inner.has_semicolon) =>
            {
                self.edits
                    .before(tokens.span(tokens.partner(at)), "(switch (0) { default -> ");
                self.finish_tail(inner.item.start, at, "yield ");
                self.edits.after(tokens.span(at), " })");
            }
            Holds::Block if self.ends_statement(at) => self.start_item(at + 1),
            Holds::Block => {}
        }
    }

    fn finish_tail(&mut self, start: usize, brace: usize, keyword: &str) {
        self.edits.keyword(self.tokens.span(start), keyword);
        self.edits.after(self.tokens.span(brace - 1), ";");
    }

    /// Braces without a declaration are an array's, unless they stand where a statement would.
    fn may_be_value(&self, brace: usize, has_semicolon: bool) -> bool {
        let tokens = self.tokens;
        match tokens.previous(brace) {
            _ if self.frame.item.start == brace && !self.is_code() => {
                has_semicolon && !self.is_in_member_header()
            }
            "else" | "try" | "finally" | "do" | "static" => false,
            // Only a cast has no word before it.
            ")" => has_semicolon && !tokens.is_word(tokens.partner(brace - 1).wrapping_sub(1)),
            ";" | "}" => true,
            "{" => has_semicolon || matches!(self.frame.holds, Holds::MethodBody { .. }),
            _ => has_semicolon && !self.is_in_member_header(),
        }
    }

    /// Whether the `}` of a block without a value ends a statement, and not part of an expression.
    fn ends_statement(&self, at: usize) -> bool {
        let (tokens, item) = (self.tokens, &self.frame.item);
        let brace = tokens.partner(at);
        let first = tokens.text(item.start);
        let is_compound =
            starts_statement(first) || matches!(first, "switch" | "synchronized" | "default");
        let is_labelled = tokens.text(item.start + 1) == ":";
        (item.start == brace || is_compound || is_labelled || self.is_in_member_header())
            && item.declaring.is_none()
    }

    fn start_item(&mut self, start: usize) {
        let ended = std::mem::replace(
            &mut self.frame.item,
            Item {
                start,
                ..Item::default()
            },
        );
        ended
            .declaring
            .into_iter()
            .for_each(|name| self.scopes.activate(name));
    }

    fn name(&mut self, at: usize) {
        let (tokens, name) = (self.tokens, self.tokens.text(at));
        let (previous, next) = (tokens.previous(at), tokens.text(at + 1));
        let is_assigned = next == "=" && tokens.text(at + 2) != "=";
        let follows_type = self.grades.ends_type(tokens, at.wrapping_sub(1));
        let is_declared = match self.frame.item.declaring {
            Some(_) => previous == "," && is_assigned,
            None => follows_type && (is_assigned || next == ";") && !self.frame.item.has_assignment,
        };
        let suffix = if self.frame.holds == Holds::Parameters {
            self.frame
                .item
                .parameters
                .extend(matches!(next, "," | ")").then_some(name));
            None
        } else if is_declared && self.is_code() {
            self.frame
                .item
                .declaring
                .replace(name)
                .into_iter()
                .for_each(|earlier| self.scopes.activate(earlier));
            self.scopes.declare(name)
        } else if is_declared && self.is_in_member_header() {
            self.scopes.keep(name, false);
            None
        } else if previous == "." || next == "(" || self.follows_reference(at) {
            None
        } else {
            self.scopes.suffix_of(name)
        };
        suffix
            .into_iter()
            .for_each(|suffix| self.edits.after(tokens.span(at), &suffix));
    }

    /// The class's name with its type parameters, as a receiver needs it.
    fn own_type(&self, name: usize, body: usize) -> String {
        let tokens = self.tokens;
        let (mut variables, mut depth) = (Vec::new(), 0);
        for at in tokens.outermost(name + 1, body) {
            match tokens.text(at) {
                "<" => depth += 1,
                "[" => {}
                _ if depth == 0 => break,
                ">" => depth -= 1,
                word if depth == 1
                    && tokens.is_word(at)
                    && matches!(tokens.previous(at), "<" | ",") =>
                {
                    variables.push(word)
                }
                _ => {}
            }
        }
        let name = tokens.text(name);
        if variables.is_empty() {
            name.into()
        } else {
            format!("{name}<{}>", variables.join(", "))
        }
    }

    fn is_code(&self) -> bool {
        matches!(self.frame.holds, Holds::MethodBody { .. } | Holds::Block)
    }

    fn is_in_member_header(&self) -> bool {
        let item = &self.frame.item;
        matches!(
            self.frame.holds,
            Holds::Members {
                in_constants: false,
                ..
            }
        ) && !item.has_assignment
            && item.class_keyword.is_none()
    }

    fn follows_reference(&self, at: usize) -> bool {
        self.tokens.previous(at) == ":" && self.tokens.text(at.wrapping_sub(2)) == ":"
    }

    fn is_annotation_name(&self, mut last: usize) -> bool {
        while self.tokens.is_word(last) && self.tokens.previous(last) == "." {
            last = last.wrapping_sub(2);
        }
        self.tokens.is_word(last) && self.tokens.previous(last) == "@"
    }
}
