//! The distinct grade expressions of a program. Two are the same if their names mean the same.

use super::*;
use crate::source::Span;
use crate::syntax::lexer::{Token, TokenKind, tokens};
use crate::syntax::literal::unquote;
use crate::syntax::tree::{Expr, ExprKind, Literal};

pub struct GradeExpression {
    pub text: String,
    /// The same with every name qualified, so that it needs no import and no enclosing class.
    pub qualified: String,
    pub package: Name,
    /// Where it is compiled; nothing if it comes from a library, and then `qualified` is compiled.
    pub scope: Option<Scope>,
    /// The string of each annotation that has it.
    pub sites: Vec<Site>,
    /// The static field that it is, if it is nothing more. Reading one needs no compiler.
    pub field: Option<FieldId>,
    /// It may name something private, so it compiles only inside its own class.
    pub is_private: bool,
}

pub struct Site {
    pub place: Place,
    is_literal: bool,
}

#[derive(Default)]
pub(super) struct ExpressionTable {
    expressions: Vec<GradeExpression>,
    by_scope: FxHashMap<(FileId, Option<ClassId>, String), u32>,
    by_meaning: FxHashMap<(String, String, Reach), u32>,
}

/// From how far away an expression means the same.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Reach {
    Anywhere,
    Package(Name),
    Class(Option<ClassId>),
}

struct Qualifier<'p> {
    program: &'p Program,
    scope: Option<Scope>,
    package: Name,
    /// The classes that the expression names or goes through.
    classes: Vec<ClassId>,
    is_resolved: bool,
}

impl Site {
    /// Where bytes of the expression stand in the file, through the string's escapes.
    pub fn place_of(&self, program: &Program, part: Span) -> Place {
        match self.place {
            Place::Source(Location { file, span }) if self.is_literal => {
                let (text, map) = unquote(program.file(file).text(), span);
                if text.is_empty() {
                    self.place.clone()
                } else {
                    file.at(map.back(part)).into()
                }
            }
            _ => self.place.clone(),
        }
    }
}

impl ExpressionTable {
    pub fn all(&self) -> &[GradeExpression] {
        &self.expressions
    }

    pub fn forget_sites_in(&mut self, file: FileId) {
        self.by_scope.retain(|(known, ..), _| *known != file);
        for expression in &mut self.expressions {
            expression
                .sites
                .retain(|site| !matches!(site.place, Place::Source(at) if at.file == file));
        }
    }

    pub fn written(
        &mut self,
        program: &Program,
        text: String,
        value: &Expr,
        scope: Scope,
    ) -> MarkValue {
        let site = Site {
            place: scope.file.at(value.span).into(),
            is_literal: matches!(value.kind, ExprKind::Literal(Literal::String)),
        };
        let key = (scope.file, scope.class, text);
        let index = match self.by_scope.get(&key) {
            Some(&index) => index,
            None => {
                // Only the static members of classes that can be named from outside are in scope.
                let class = scope.class.and_then(|class| {
                    program
                        .nesting(class)
                        .find(|&class| !program.is_local(class))
                });
                let offset = class
                    .and_then(|class| program.class(class).source())
                    .map_or(0, |(_, class)| class.body_span.start);
                let index = self.intern(
                    program,
                    &key.2,
                    Some(Scope {
                        class,
                        offset,
                        ..scope
                    }),
                    program.unit(scope.file).package,
                );
                *self.by_scope.entry(key).or_insert(index)
            }
        };
        self.add_site(index, site)
    }

    pub fn stored(
        &mut self,
        program: &Program,
        text: &str,
        package: &str,
        place: Place,
    ) -> MarkValue {
        let index = self.intern(program, text, None, package.into());
        self.add_site(
            index,
            Site {
                place,
                is_literal: false,
            },
        )
    }

    fn add_site(&mut self, index: u32, site: Site) -> MarkValue {
        self.expressions[index as usize].sites.push(site);
        MarkValue::Expression(index)
    }

    fn intern(
        &mut self,
        program: &Program,
        text: &str,
        scope: Option<Scope>,
        package: Name,
    ) -> u32 {
        let tokens: Vec<Token> = tokens(text).collect();
        let mut qualifier = Qualifier {
            program,
            scope,
            package,
            classes: Vec::new(),
            is_resolved: true,
        };
        let qualified = qualifier.qualify(text, &tokens);
        let is_private = qualifier.may_be_private(&tokens);
        let field = qualifier.static_field(&tokens, is_private);
        let is_public = |class: &ClassId| program.class(*class).flags.has(Flags::PUBLIC);
        let reach = match field {
            _ if is_private || !qualifier.is_resolved => {
                Reach::Class(scope.and_then(|scope| scope.class))
            }
            Some(field)
                if program.field(field).flags.has(Flags::PUBLIC)
                    && qualifier.classes.iter().all(is_public) =>
            {
                Reach::Anywhere
            }
            _ => Reach::Package(package),
        };
        // A stub's classes are not compiled, so its expressions are compiled like a library's.
        let scope = scope.filter(|scope| !program.role(scope.file).is_stub());
        *self
            .by_meaning
            .entry((text.to_owned(), qualified.clone(), reach))
            .or_insert_with(|| {
                self.expressions.push(GradeExpression {
                    text: text.to_owned(),
                    qualified,
                    package,
                    scope,
                    sites: Vec::new(),
                    field,
                    is_private,
                });
                self.expressions.len() as u32 - 1
            })
    }
}

impl Qualifier<'_> {
    fn qualify(&mut self, text: &str, tokens: &[Token]) -> String {
        let (mut qualified, mut copied) = (String::new(), 0);
        for (index, token) in tokens
            .iter()
            .enumerate()
            .filter(|(_, token)| token.kind == TokenKind::Word)
        {
            let before = index
                .checked_sub(1)
                .map_or("", |before| tokens[before].text);
            let is_member =
                before == "." || text[..token.span.start as usize].trim_end().ends_with("::");
            if is_member || token.text == "new" {
                continue;
            }
            let is_call =
                before != "new" && tokens.get(index + 1).is_some_and(|next| next.text == "(");
            if let Some(prefix) = self.prefix(&path_at(&tokens[index..]), is_call) {
                qualified = qualified + &text[copied..token.span.start as usize] + &prefix;
                copied = token.span.start as usize;
            }
        }
        qualified + &text[copied..]
    }

    /// What must go before a dotted name, if anything.
    fn prefix(&mut self, path: &[Name], is_call: bool) -> Option<String> {
        let (program, name) = (self.program, path[0]);
        let declares = |&class: &ClassId| match is_call {
            true => program
                .ancestors(class)
                .iter()
                .any(|&ancestor| program.declared_methods(ancestor, name).next().is_some()),
            false => program.find_field(class, name).is_some(),
        };
        let owner = self.scope.and_then(|scope| {
            scope
                .class
                .into_iter()
                .flat_map(|class| program.nesting(class))
                .chain(program.static_importers(scope.file, name))
                .find(declares)
        });
        if let Some(owner) = owner {
            self.classes.push(owner);
            return Some(program.canonical_name(owner) + ".");
        }
        let Some((first, rest)) = self.leading_class(path) else {
            self.is_resolved &= ["true", "false", "null"].contains(&name.as_str());
            return None;
        };
        self.classes.push(first);
        self.classes.extend(rest.iter().scan(first, |class, &name| {
            program
                .member_class(*class, name)
                .inspect(|&member| *class = member)
        }));
        let canonical = program.canonical_name(first);
        canonical
            .strip_suffix(name.as_str())
            .filter(|_| rest.len() + 1 == path.len())
            .map(str::to_owned)
    }

    fn leading_class<'n>(&self, path: &'n [Name]) -> Option<(ClassId, &'n [Name])> {
        let Some(scope) = self.scope else {
            let name = if self.package.is_empty() {
                path[0].to_string()
            } else {
                format!("{}.{}", self.package, path[0])
            };
            return self
                .program
                .class_named(&name)
                .map(|class| (class, &path[1..]))
                .or_else(|| self.program.leading_qualified_class(path));
        };
        self.program.leading_class(path, scope)
    }

    fn may_be_private(&self, tokens: &[Token]) -> bool {
        let program = self.program;
        let names = tokens.iter().filter(|token| token.kind == TokenKind::Word);
        let names: Vec<Name> = names
            .map(|token| {
                if token.text == "new" {
                    tree::CONSTRUCTOR
                } else {
                    token.text
                }
                .into()
            })
            .collect();
        let is_hidden = |flags: Flags| flags.has(Flags::PRIVATE | Flags::PROTECTED);
        let hides = |class: ClassId, name: Name| {
            program
                .declared_field(class, name)
                .is_some_and(|field| is_hidden(program.field(field).flags))
                || program
                    .declared_methods(class, name)
                    .any(|method| is_hidden(program.method(method).flags))
        };
        // What is private to a library cannot be what a source expression means.
        let own = self
            .classes
            .iter()
            .filter(|&&class| program.class(class).is_source());
        own.copied().any(|class| {
            program
                .nesting(class)
                .any(|class| is_hidden(program.class(class).flags))
                || names.iter().any(|&name| hides(class, name))
        })
    }

    /// Anything doubtful is left to javac.
    fn static_field(&self, tokens: &[Token], is_private: bool) -> Option<FieldId> {
        let program = self.program;
        let path = path_at(tokens);
        if path.is_empty() || tokens.len() != 2 * path.len() - 1 {
            return None;
        }
        let (field, rest) = match self.scope {
            Some(scope) => program.leading_field(&path, scope)?,
            None => self
                .leading_class(&path)
                .and_then(|(class, rest)| program.field_after(class, rest))?,
        };
        let flags = program.field(field).flags;
        let is_reachable = |flags: Flags, class: ClassId| {
            flags.has(Flags::PUBLIC)
                || (program.class(class).package == self.package && !flags.has(Flags::PRIVATE))
        };
        let is_own = self
            .scope
            .and_then(|scope| scope.class)
            .is_some_and(|class| {
                self.classes
                    .iter()
                    .all(|&other| program.outermost(other) == program.outermost(class))
            });
        let is_accessible = self.scope.is_none()
            || (is_own && self.classes.contains(&field.class))
            || (!is_private
                && is_reachable(flags, field.class)
                && self
                    .classes
                    .iter()
                    .all(|&class| is_reachable(program.class(class).flags, class)));
        (rest.is_empty() && flags.has(Flags::STATIC) && is_accessible).then_some(field)
    }
}

/// The dotted name that the tokens start with.
pub fn path_at(tokens: &[Token]) -> Vec<Name> {
    let mut path = Vec::new();
    for pair in tokens
        .chunks(2)
        .take_while(|pair| pair[0].kind == TokenKind::Word)
    {
        path.push(pair[0].text.into());
        if pair.get(1).is_none_or(|next| next.text != ".") {
            break;
        }
    }
    path
}
