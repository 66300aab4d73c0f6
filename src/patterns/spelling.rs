//! The right side of a grade: one annotation. It is written anew from its tokens, so no other Java gets in.

use crate::model::{ClassId, Program, Scope};
use crate::syntax::lexer::{TokenKind, tokens};
use crate::syntax::tree::{ClassKind, Name};
use anyhow::{Result, bail};

const BUILT_IN_PACKAGES: [&str; 2] = ["gradus", "gradus.std"];

pub struct Spelling {
    path: Vec<Name>,
    argument: Option<String>,
}

pub struct Resolved {
    class: ClassId,
    /// Fully qualified, so that it needs no import.
    pub text: String,
}

impl Spelling {
    pub fn parse(text: &str) -> Result<Spelling> {
        if text.contains("\\u") {
            bail!("it holds a `\\u` escape; write the character itself");
        }
        let all = Vec::from_iter(tokens(text).map(|token| (token.kind, token.text)));
        let opening = all.iter().position(|&(_, text)| text == "(");
        let (name, rest) = all.split_at(opening.unwrap_or(all.len()));
        let is_name = !name.is_empty()
            && name.chunks(2).enumerate().all(|(position, pair)| {
                let wanted = if position == 0 { "@" } else { "." };
                matches!(pair, [(_, before), (TokenKind::Word, _)] if *before == wanted)
            });
        let argument = match rest {
            [] | [_, (_, ")")] if is_name => None,
            [_, (TokenKind::Number | TokenKind::Quoted, value), (_, ")")]
            | [
                _,
                (_, "value"),
                (_, "="),
                (TokenKind::Number | TokenKind::Quoted, value),
                (_, ")"),
            ] if is_name => Some((*value).to_owned()),
            _ => bail!(
                "the right side must be one annotation, such as `@Private`, `@Uses(2)` or `@Graded(\"…\")`"
            ),
        };
        let words = name.iter().skip(1).step_by(2);
        Ok(Spelling {
            path: words.map(|&(_, word)| word.into()).collect(),
            argument,
        })
    }

    pub fn resolve(&self, program: &Program) -> Result<Resolved> {
        let class = self.class(program)?;
        let name = program.canonical_name(class);
        let internal = program.class(class).binary_name.replace('.', "/");
        if program.class(class).kind != ClassKind::Annotation
            || !program.has_grade([&internal].into_iter())
        {
            bail!("`@{name}` is not a grade, nor an alias of one");
        }
        let text = match (name.as_str(), &self.argument) {
            ("gradus.Uses", Some(count)) if let Ok(count) = count.parse::<i32>() => {
                format!("@{name}({count})")
            }
            ("gradus.Uses", _) => bail!("`@Uses` takes a count, as in `@Uses(2)`"),
            ("gradus.Graded", Some(text)) if text.starts_with('"') => format!("@{name}({text})"),
            ("gradus.Graded", _) => bail!("`@Graded` takes an expression in double quotes"),
            (_, Some(_)) => bail!("`@{name}` takes no argument"),
            (_, None) => format!("@{name}"),
        };
        Ok(Resolved { class, text })
    }

    /// By its full name; or else one of the sources' aliases, or else a built-in one, by its simple name.
    fn class(&self, program: &Program) -> Result<ClassId> {
        let written = Vec::from_iter(self.path.iter().map(Name::as_str)).join(".");
        let aliases = program.source_classes().filter(|&class| {
            program.class(class).kind == ClassKind::Annotation
                && program.own_class_mark(class).is_some()
                && format!(".{}", program.canonical_name(class)).ends_with(&format!(".{written}"))
        });
        let built_in = || {
            let mut packages = BUILT_IN_PACKAGES.iter();
            packages.find_map(|package| program.class_named(&format!("{package}.{written}")))
        };
        match (
            program.imported_class(&self.path),
            &Vec::from_iter(aliases)[..],
        ) {
            (Some(class), _) | (None, &[class]) => Ok(class),
            (None, &[first, second, ..]) => bail!(
                "`@{written}` may be `@{}` or `@{}`; give its full name",
                program.canonical_name(first),
                program.canonical_name(second)
            ),
            (None, []) if let Some(class) = built_in() => Ok(class),
            (None, []) => bail!(
                "`@{written}` is not a grade that Gradus, the sources or the classpath declare"
            ),
        }
    }
}

impl Resolved {
    /// One in the unnamed package cannot be named outside it, and a class can hide a package.
    pub fn can_be_named_at(&self, program: &Program, scope: Scope) -> bool {
        let name = program.canonical_name(self.class);
        let path = Vec::from_iter(name.split('.').map(Name::from));
        program.class_by_path(&path, scope) == Some(self.class)
    }
}
