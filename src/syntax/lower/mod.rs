//! Builds our tree from the flat copy of tree-sitter's. A missing part becomes an `Invalid` node.

mod declarations;
mod expressions;
mod statements;
mod types;

use super::flat::{FlatTree, Kind, Node, Role};
use super::tree::*;
use crate::source::Span;
use smallvec::{SmallVec, smallvec};
use std::cell::RefCell;

/// Gives nothing if one of the `deferred` blocks turns out to be no method's body.
pub fn unit(text: &str, tree: FlatTree, deferred: Vec<Span>) -> Option<Unit> {
    let mut lowering = Lowering::new(text, deferred);
    lowering.top_level(tree.root());
    if lowering.deferred.next().is_some() {
        return None;
    }
    let mut unit = lowering.unit;
    if !tree.errors.is_empty() {
        // What we noticed ourselves follows from these.
        unit.errors = tree.errors;
    }
    unit.classes.shrink_to_fit();
    unit.annotations.shrink_to_fit();
    Some(unit)
}

/// Takes a tree of blocks. Gives nothing if they hold an error, or anything that a unit must list.
pub fn blocks(text: &str, tree: FlatTree) -> Option<Vec<Vec<Stmt>>> {
    let mut lowering = Lowering::new(text, Vec::new());
    let blocks = tree
        .root()
        .children()
        .map(|block| lowering.block(Some(block)))
        .collect();
    let Unit {
        classes,
        annotations,
        errors,
        ..
    } = lowering.unit;
    (tree.errors.is_empty() && errors.is_empty() && classes.is_empty() && annotations.is_empty())
        .then_some(blocks)
}

struct Lowering<'a> {
    text: &'a str,
    unit: Unit,
    class: Option<ClassIndex>,
    /// The bodies that the parser was not shown, and that are still to come.
    deferred: std::iter::Peekable<std::vec::IntoIter<Span>>,
}

thread_local! {
    /// Spares most identifiers the lock on the shared table of names.
    static RECENT_NAMES: RefCell<Vec<Name>> = RefCell::new(vec![Name::default(); 1 << 13]);
}

impl<'a> Lowering<'a> {
    fn new(text: &'a str, deferred: Vec<Span>) -> Self {
        Lowering {
            text,
            unit: Unit::default(),
            class: None,
            deferred: deferred.into_iter().peekable(),
        }
    }

    fn top_level(&mut self, root: Node) {
        let mut loose = Vec::new();
        for node in root.children() {
            match node.kind() {
                Kind::PackageDeclaration
                    if self.unit.package.is_empty() && self.unit.classes.is_empty() =>
                {
                    self.annotations(node, None);
                    let path = node
                        .children()
                        .last()
                        .map(|name| self.parts(name))
                        .unwrap_or_default();
                    self.unit.package = path
                        .iter()
                        .map(|part| part.name.as_str())
                        .collect::<Vec<_>>()
                        .join(".")
                        .into();
                }
                Kind::PackageDeclaration => self.invalid(
                    node.span(),
                    "a file has one package declaration, at its start",
                ),
                Kind::ImportDeclaration => self.import(node),
                Kind::ModuleDeclaration => drop(self.annotations(node, None)),
                _ => loose.push(node),
            }
        }
        if loose
            .iter()
            .any(|node| node.kind() == Kind::MethodDeclaration)
        {
            return self.implicit_class(root.span(), &loose);
        }
        for node in loose {
            if self.class_declaration(node, Placement::TopLevel).is_none() {
                self.invalid(node.span(), "expected a class, interface, enum or record");
            }
        }
    }

    fn import(&mut self, node: Node) {
        let Some(name) = node.first() else { return };
        let keywords = Span {
            start: node.span().start,
            end: name.span().start,
        };
        let has = |keyword| {
            super::lexer::tokens_in(self.text, keywords).any(|token| token.text == keyword)
        };
        self.unit.imports.push(Import {
            path: self.path(name),
            is_static: has("static"),
            on_demand: node.find(Kind::Asterisk).is_some(),
            is_module: has("module"),
            span: node.span(),
        });
    }

    fn path(&self, node: Node) -> Vec<Name> {
        if node.kind() != Kind::ScopedIdentifier {
            return self.parts(node).iter().map(|part| part.name).collect();
        }
        let mut path = node
            .first()
            .map(|scope| self.path(scope))
            .unwrap_or_default();
        path.extend(
            node.get(Role::Name)
                .into_iter()
                .flat_map(|name| self.path(name)),
        );
        path
    }

    /// Records the annotations among the children of `node`.
    fn annotations(&mut self, node: Node, declaration: Option<Span>) -> Vec<AnnotationIndex> {
        node.children()
            .filter_map(|child| self.annotation(child, declaration))
            .collect()
    }

    fn annotation(&mut self, node: Node, declaration: Option<Span>) -> Option<AnnotationIndex> {
        if !matches!(node.kind(), Kind::Annotation | Kind::MarkerAnnotation) {
            return None;
        }
        let element = |argument: Node| match argument
            .get(Role::Key)
            .filter(|_| argument.kind() == Kind::ElementValuePair)
        {
            Some(key) => (
                Self::name(self.text(key)),
                self.child_expression(argument, Role::Value),
            ),
            None => ("value".into(), self.expression(argument)),
        };
        let elements = node.inside(Role::Arguments).map(element).collect();
        let path = self.path(node.get(Role::Name)?).into();
        let (span, class) = (node.span(), self.class);
        Some(self.unit.annotations.push(Annotation {
            path,
            span,
            elements,
            class,
            declaration,
        }))
    }

    fn modifiers(&mut self, declaration: Node) -> (Flags, Vec<AnnotationIndex>) {
        let Some(modifiers) = declaration.find(Kind::Modifiers) else {
            return Default::default();
        };
        let flag = |word: Node| match self.text(word) {
            "public" => Flags::PUBLIC,
            "private" => Flags::PRIVATE,
            "protected" => Flags::PROTECTED,
            "static" => Flags::STATIC,
            "final" => Flags::FINAL,
            "transient" => Flags::TRANSIENT,
            "abstract" => Flags::ABSTRACT,
            "native" => Flags::NATIVE,
            _ => Flags::default(),
        };
        let flags = modifiers
            .children()
            .fold(Flags::default(), |flags, word| flags | flag(word));
        (flags, self.annotations(modifiers, Some(declaration.span())))
    }

    fn text(&self, node: Node) -> &'a str {
        self.text.get(node.span().range()).unwrap_or_default()
    }

    /// The parts of a dotted name, which the parser saw as one identifier.
    fn parts(&self, node: Node) -> SmallVec<[Identifier; 3]> {
        let text = self.text(node);
        if !text.contains('.') {
            return smallvec![Identifier {
                name: Self::name(text),
                span: node.span()
            }];
        }
        let words =
            super::lexer::tokens_in(self.text, node.span()).filter(|token| token.text != ".");
        words
            .map(|word| Identifier {
                name: Self::name(word.text),
                span: word.span,
            })
            .collect()
    }

    fn name(text: &str) -> Name {
        if !text.is_ascii() {
            return text
                .chars()
                .filter(|&letter| !is_ignorable(letter))
                .collect::<String>()
                .into();
        }
        RECENT_NAMES.with_borrow_mut(|recent| {
            let slot = std::hash::BuildHasher::hash_one(&rustc_hash::FxBuildHasher, text) as usize
                % recent.len();
            if recent[slot] != text {
                recent[slot] = text.into();
            }
            recent[slot]
        })
    }

    fn identifier(&mut self, node: Option<Node>, fallback: Span) -> Identifier {
        let Some(node) = node else {
            return Identifier {
                name: Name::default(),
                span: fallback,
            };
        };
        if self.text(node).contains('.') {
            self.invalid(node.span(), "expected a simple name");
        }
        Identifier {
            name: Self::name(self.text(node)),
            span: node.span(),
        }
    }

    fn invalid(&mut self, span: Span, message: &str) {
        let line = self.text.get(span.range()).and_then(|text| text.find('\n'));
        let span = Span {
            end: line.map_or(span.end, |length| span.start + length as u32),
            ..span
        };
        self.unit.errors.push(SyntaxError::invalid(span, message));
    }
}

/// javac drops invisible formatting characters from identifiers, so two spellings name one variable.
fn is_ignorable(letter: char) -> bool {
    letter.is_control()
        || matches!(letter, '\u{AD}' | '\u{61C}' | '\u{180E}' | '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2060}'..='\u{206F}' | '\u{FEFF}')
}
