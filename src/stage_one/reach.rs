//! Finds the source code that grade classes and grade expressions reach. A class that is used only
//! for its static members is reached as a shell, which holds just those.

use crate::model::expressions::path_at;
use crate::model::{ClassId, Program, Scope};
use crate::source::{FileId, Span};
use crate::syntax::lexer::{Token, TokenKind, tokens, tokens_in};
use crate::syntax::tree::{ClassKind, Flags, Name, Placement};
use rustc_hash::FxHashSet;
use std::collections::{BTreeMap, BTreeSet};

pub struct Reach<'r> {
    program: &'r Program,
    pub classes: BTreeMap<ClassId, Kept>,
    /// For each file, the words in what is kept of it. They decide which imports stay.
    pub words: BTreeMap<FileId, FxHashSet<Name>>,
    waiting: Vec<(ClassId, Span)>,
}

#[derive(Default)]
pub struct Kept {
    pub is_whole: bool,
    /// The text of a shell's members.
    pub members: BTreeSet<Span>,
    /// The interfaces from which a shell inherits something that is reached.
    pub interfaces: BTreeSet<ClassId>,
    fields: FxHashSet<Name>,
}

impl<'r> Reach<'r> {
    pub fn new(program: &'r Program) -> Self {
        Reach {
            program,
            classes: BTreeMap::new(),
            words: BTreeMap::new(),
            waiting: Vec::new(),
        }
    }

    pub fn whole(&mut self, id: ClassId) {
        let program = self.program;
        let Some((file, class)) = program.class(id).source() else {
            return;
        };
        if self
            .shell(id)
            .is_none_or(|kept| std::mem::replace(&mut kept.is_whole, true))
        {
            return;
        }
        self.waiting
            .extend(own_text(program, id).into_iter().map(|span| (id, span)));
        program
            .class(id)
            .outer
            .filter(|_| program.class(id).is_inner)
            .into_iter()
            .for_each(|outer| self.whole(outer));
        // Without a `permits` clause, a sealed class names none of the subclasses that it needs.
        if tokens_in(
            program.file(file).text(),
            Span {
                end: class.name_span.start,
                ..class.span
            },
        )
        .any(|token| token.text == "sealed")
        {
            program
                .classes_in(file)
                .filter(|&other| program.is_subclass(other, id))
                .for_each(|other| self.whole(other));
        }
    }

    /// Gives nothing for a class that is not in the sources, or that stands inside other code.
    pub fn shell(&mut self, id: ClassId) -> Option<&mut Kept> {
        let program = self.program;
        let (file, _) = program
            .class(id)
            .source()
            .filter(|_| !program.is_local(id))?;
        program
            .class(id)
            .outer
            .into_iter()
            .for_each(|outer| _ = self.shell(outer));
        self.words.entry(file).or_default();
        Some(self.classes.entry(id).or_default())
    }

    /// Keeps what `class.name` can mean. Tells whether it can mean anything.
    pub fn member(&mut self, class: ClassId, name: Name) -> bool {
        let program = self.program;
        let fields = program
            .find_field(class, name)
            .map(|field| (field.class, program.field(field).flags));
        let methods = program.visible_methods(class, name);
        let owners: Vec<_> = fields
            .into_iter()
            .chain(
                methods
                    .iter()
                    .map(|&method| (method.class, program.method(method).flags)),
            )
            .collect();
        for &(owner, flags) in owners.iter().filter(|(_, flags)| flags.has(Flags::STATIC)) {
            self.inherit(class, owner);
            let Some((_, declaration)) = program.class(owner).source() else {
                continue;
            };
            if declaration.kind == ClassKind::Enum
                && (flags.has(Flags::ENUM) || ["values", "valueOf"].contains(&name.as_str()))
            {
                self.whole(owner);
            }
            let fields = declaration
                .fields
                .iter()
                .filter(|field| field.variable.name.name == name)
                .map(|field| field.span);
            let methods = declaration
                .methods
                .iter()
                .filter(|method| method.name.name == name && method.flags.has(Flags::STATIC));
            for span in fields.chain(methods.map(|method| method.span)) {
                self.keep(owner, span);
            }
            self.shell(owner)
                .into_iter()
                .for_each(|kept| _ = kept.fields.insert(name));
        }
        !owners.is_empty()
    }

    /// Without a scope, the expression's names are qualified.
    pub fn expression(&mut self, text: &str, scope: Option<Scope>) {
        scope
            .and_then(|scope| scope.class)
            .into_iter()
            .for_each(|class| _ = self.shell(class));
        self.scan(&tokens(text).collect::<Vec<_>>(), scope, false);
    }

    /// Follows names until nothing new is reached.
    pub fn finish(&mut self) {
        let program = self.program;
        while !self.waiting.is_empty() {
            while let Some((class, span)) = self.waiting.pop() {
                let Some((file, _)) = program.class(class).source() else {
                    continue;
                };
                self.scan(
                    &code_in(program, file, span),
                    Some(Scope {
                        file,
                        class: Some(class),
                        offset: span.start,
                    }),
                    true,
                );
            }
            // A static block matters if it touches a field that does.
            let mut blocks = Vec::new();
            for (&class, kept) in &self.classes {
                let Some((file, declaration)) = program.class(class).source() else {
                    continue;
                };
                let touches = |span: Span| {
                    code_in(program, file, span)
                        .iter()
                        .any(|token| kept.fields.iter().any(|field| field == token.text))
                };
                blocks.extend(
                    declaration
                        .initializers
                        .iter()
                        .filter(|block| block.is_static && touches(block.span))
                        .map(|block| (class, block.span)),
                );
            }
            blocks
                .into_iter()
                .for_each(|(class, span)| self.keep(class, span));
        }
    }

    fn keep(&mut self, class: ClassId, span: Span) {
        if self
            .shell(class)
            .is_some_and(|kept| kept.members.insert(span))
        {
            self.waiting.push((class, span));
        }
    }

    /// Keeps `class` able to see what it inherits from `owner`.
    fn inherit(&mut self, class: ClassId, owner: ClassId) {
        self.shell(owner);
        if class != owner && self.program.class(owner).kind.is_interface() {
            self.shell(class)
                .into_iter()
                .for_each(|kept| _ = kept.interfaces.insert(owner));
        } else if class != owner {
            self.whole(class);
        }
    }

    fn scan(&mut self, tokens: &[Token], scope: Option<Scope>, is_in_place: bool) {
        let program = self.program;
        for (index, token) in tokens
            .iter()
            .enumerate()
            .filter(|(_, token)| token.kind == TokenKind::Word)
        {
            if index > 0 && tokens[index - 1].text == "." {
                continue;
            }
            let path = path_at(&tokens[index..]);
            let Some(scope) = scope.map(|scope| {
                if is_in_place {
                    scope.at(token.span)
                } else {
                    scope
                }
            }) else {
                let found = program
                    .leading_qualified_class(&path)
                    .or_else(|| Some((program.class_named(&path[0])?, &path[1..])));
                found
                    .into_iter()
                    .for_each(|(class, rest)| self.follow(class, rest));
                continue;
            };
            self.words.entry(scope.file).or_default().insert(path[0]);
            let around: Vec<ClassId> = scope
                .class
                .into_iter()
                .flat_map(|class| program.nesting(class))
                .collect();
            if !around.iter().any(|&class| self.member(class, path[0])) {
                program
                    .static_importers(scope.file, path[0])
                    .for_each(|class| _ = self.member(class, path[0]));
            }
            if let Some((class, rest)) = program.leading_class(&path, scope) {
                let importers = program.static_importers(scope.file, path[0]);
                let heir = around
                    .into_iter()
                    .chain(importers)
                    .find(|&heir| program.member_class(heir, path[0]) == Some(class));
                heir.zip(program.class(class).outer)
                    .into_iter()
                    .for_each(|(heir, owner)| self.inherit(heir, owner));
                self.follow(class, rest);
            }
        }
    }

    fn follow(&mut self, class: ClassId, rest: &[Name]) {
        self.shell(class);
        let Some((&name, rest)) = rest
            .split_first()
            .filter(|(name, _)| !["class", "this", "super"].contains(&name.as_str()))
        else {
            return self.whole(class);
        };
        self.member(class, name);
        if let Some(nested) = self.program.member_class(class, name) {
            self.program
                .class(nested)
                .outer
                .into_iter()
                .for_each(|owner| self.inherit(class, owner));
            self.follow(nested, rest);
        }
    }
}

/// The member classes of a source class, in order.
pub fn member_classes(program: &Program, class: ClassId) -> Vec<(ClassId, Span)> {
    let Some((file, _)) = program.class(class).source() else {
        return Vec::new();
    };
    let declarations = program.classes_in(file).zip(&program.unit(file).classes);
    let members = declarations.filter(|(id, declaration)| {
        program.class(*id).outer == Some(class)
            && declaration.placement == Placement::Member
            && !program.is_generated(file.at(declaration.span))
    });
    members
        .map(|(id, declaration)| (id, declaration.span))
        .collect()
}

/// The text of a class without its member classes. The last piece ends before the closing brace.
pub fn own_text(program: &Program, class: ClassId) -> Vec<Span> {
    let Some((file, declaration)) = program.class(class).source() else {
        return Vec::new();
    };
    let is_implicit = declaration.placement == Placement::Implicit;
    let after_imports = program
        .unit(file)
        .imports
        .last()
        .map_or(0, |import| import.span.end);
    let (mut start, mut pieces) = (
        if is_implicit {
            after_imports
        } else {
            declaration.span.start
        },
        Vec::new(),
    );
    for (_, member) in member_classes(program, class) {
        pieces.push(Span {
            start,
            end: member.start,
        });
        start = member.end;
    }
    pieces.push(Span {
        start,
        end: declaration.span.end.saturating_sub(u32::from(!is_implicit)),
    });
    pieces
}

/// The user's tokens in a span, without annotations: those would drag in classes that no code needs.
pub fn code_in<'a>(program: &'a Program, file: FileId, span: Span) -> Vec<Token<'a>> {
    let annotations = program
        .unit(file)
        .annotations
        .iter()
        .map(|annotation| annotation.span)
        .filter(|annotation| span.contains(annotation.start));
    let ends: BTreeMap<u32, u32> = annotations
        .map(|annotation| (annotation.start, annotation.end))
        .collect();
    let mut skipped_to = 0;
    let is_code = |token: &Token| {
        skipped_to = ends
            .get(&token.span.start)
            .map_or(skipped_to, |&end| end.max(skipped_to));
        token.span.start >= skipped_to && !program.is_generated(file.at(token.span))
    };
    tokens_in(program.file(file).text(), span)
        .filter(is_code)
        .collect()
}
