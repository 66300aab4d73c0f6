//! Parses what `gradus eval` takes: Java expressions and counts, joined by `+`, `*` and one
//! comparison.

use crate::syntax::lexer::{Token, tokens};
use anyhow::{Result, bail};
use num_bigint::BigUint;

const MAX_DEPTH: usize = 200;

pub struct Formula {
    /// The Java expressions in it.
    pub atoms: Vec<String>,
    /// In postfix order.
    pub steps: Vec<Step>,
}

pub enum Step {
    Atom(usize),
    Count(BigUint),
    Apply(Operator),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    Sum,
    Product,
    AtMost,
    AtLeast,
    Equal,
}

struct Parser<'t> {
    text: &'t str,
    tokens: Vec<Token<'t>>,
    at: usize,
    formula: Formula,
}

impl Formula {
    pub fn parse(text: &str) -> Result<Formula> {
        let formula = Formula {
            atoms: Vec::new(),
            steps: Vec::new(),
        };
        let mut parser = Parser {
            text,
            tokens: tokens(text).collect(),
            at: 0,
            formula,
        };
        parser.sum(0)?;
        let comparisons = [Operator::AtMost, Operator::AtLeast, Operator::Equal];
        if let Some(comparison) = comparisons
            .into_iter()
            .find(|&operator| parser.take(operator))
        {
            parser.sum(0)?;
            parser.formula.steps.push(Step::Apply(comparison));
        }
        match parser.peek(0) {
            "" => Ok(parser.formula),
            other => bail!(
                "unexpected `{other}`; grades are joined by `+` and `*`, and one `<=`, `>=` or `==`"
            ),
        }
    }
}

impl Operator {
    pub fn sign(self) -> &'static str {
        match self {
            Operator::Sum => "+",
            Operator::Product => "*",
            Operator::AtMost => "<=",
            Operator::AtLeast => ">=",
            Operator::Equal => "==",
        }
    }
}

impl<'t> Parser<'t> {
    fn sum(&mut self, depth: usize) -> Result<()> {
        self.product(depth)?;
        while self.take(Operator::Sum) {
            self.product(depth)?;
            self.formula.steps.push(Step::Apply(Operator::Sum));
        }
        Ok(())
    }

    fn product(&mut self, depth: usize) -> Result<()> {
        self.operand(depth)?;
        while self.take(Operator::Product) {
            self.operand(depth)?;
            self.formula.steps.push(Step::Apply(Operator::Product));
        }
        Ok(())
    }

    fn operand(&mut self, depth: usize) -> Result<()> {
        if self.peek(0) != "(" {
            return self.atom();
        } else if depth == MAX_DEPTH {
            bail!("the parentheses nest deeper than the limit of {MAX_DEPTH}");
        }
        self.at += 1;
        self.sum(depth + 1)?;
        if self.peek(0) != ")" {
            bail!("expected `)`");
        }
        self.at += 1;
        Ok(())
    }

    /// Operators inside brackets are Java's.
    fn atom(&mut self) -> Result<()> {
        let (start, mut open) = (self.at, 0usize);
        loop {
            match self.peek(0) {
                "" => break,
                "+" | "*" | "<" | ">" | "=" | ")" if open == 0 => break,
                "(" | "[" | "{" => open += 1,
                ")" | "]" | "}" => open = open.saturating_sub(1),
                _ => {}
            }
            self.at += 1;
        }
        let (Some(first), Some(last)) = (
            self.tokens[start..self.at].first(),
            self.tokens[start..self.at].last(),
        ) else {
            match self.peek(0) {
                "" => bail!("expected a grade at the end"),
                next => bail!("expected a grade before `{next}`"),
            }
        };
        let text = &self.text[first.span.to(last.span).range()];
        self.formula
            .steps
            .push(text.parse().map(Step::Count).unwrap_or_else(|_| {
                self.formula.atoms.push(text.into());
                Step::Atom(self.formula.atoms.len() - 1)
            }));
        Ok(())
    }

    fn take(&mut self, operator: Operator) -> bool {
        let sign = operator.sign();
        let is_next = (0..sign.len()).all(|ahead| self.peek(ahead) == &sign[ahead..=ahead]);
        self.at += if is_next { sign.len() } else { 0 };
        is_next
    }

    fn peek(&self, ahead: usize) -> &'t str {
        self.tokens
            .get(self.at + ahead)
            .map_or("", |token| token.text)
    }
}
