//! Writes the reached code as Java for javac, with a method for each grade expression. The text has
//! no comments or positions, so it changes only when that code does, and can key the cache.

use super::reach::{Kept, Reach, code_in, member_classes, own_text};
use crate::model::{ClassId, Program};
use crate::source::{FileId, Rewriter, SourceMap, Span};
use crate::syntax::tree::{Flags, Import, Placement};
use std::collections::BTreeSet;

pub const HOLDER: &str = "Gradus$";

pub struct Slice {
    /// Nothing for the expressions of libraries and stubs.
    pub file: Option<FileId>,
    pub text: String,
    pub map: SourceMap,
    /// Where each expression's own text stands, with its index in the program.
    pub expressions: Vec<(Span, usize)>,
}

/// An expression to compile.
pub struct Held<'h> {
    pub index: usize,
    pub method: String,
    pub text: &'h str,
    pub class: Option<ClassId>,
}

struct Writer<'w> {
    program: &'w Program,
    reach: &'w Reach<'w>,
    held: &'w [Held<'w>],
    out: Rewriter<'w>,
    expressions: Vec<(Span, usize)>,
}

pub fn of_file(program: &Program, reach: &Reach<'_>, file: FileId, held: &[Held]) -> Slice {
    let unit = program.unit(file);
    let mut writer = Writer {
        program,
        reach,
        held,
        out: Rewriter::new(program.file(file).text()),
        expressions: Vec::new(),
    };
    writer.package(&unit.package);
    for import in unit
        .imports
        .iter()
        .filter(|import| is_needed(program, reach, file, import))
    {
        writer.code(file, import.span);
    }
    if unit
        .imports
        .iter()
        .any(|import| program.imports_own_module(import))
    {
        writer.import_classes_of_modules(file);
    }
    if unit
        .classes
        .first()
        .is_some_and(|class| class.placement == Placement::Implicit)
    {
        writer
            .out
            .insert("import module java.base;", Span::default());
    }
    program
        .classes_in(file)
        .filter(|&class| program.class(class).outer.is_none())
        .for_each(|class| writer.class(class));
    writer.finish(Some(file))
}

/// A class of its own, for expressions whose names are all qualified.
pub fn standalone(program: &Program, reach: &Reach<'_>, package: &str, held: &Held) -> Slice {
    let mut writer = Writer {
        program,
        reach,
        held: &[],
        out: Rewriter::new(""),
        expressions: Vec::new(),
    };
    writer.package(package);
    writer.holder(
        &format!("{HOLDER}{}", held.method),
        &[held],
        Span::default(),
    );
    writer.finish(None)
}

fn is_needed(program: &Program, reach: &Reach, file: FileId, import: &Import) -> bool {
    let is_present =
        |class: ClassId| !program.class(class).is_source() || reach.classes.contains_key(&class);
    let package = || {
        import
            .path
            .iter()
            .map(|name| name.as_str())
            .collect::<Vec<_>>()
            .join(".")
    };
    match (import.on_demand, program.imported_class(&import.path)) {
        _ if import.is_module => program.resolves(import) && !program.imports_own_module(import),
        (false, Some(class)) if !import.is_static && !is_present(class) => false,
        (false, _) => import.path.last().is_some_and(|name| {
            reach
                .words
                .get(&file)
                .is_some_and(|words| words.contains(name))
        }),
        (true, Some(class)) => is_present(class),
        (true, None) => {
            program.library.has_package(&package().replace('.', "/"))
                || reach
                    .classes
                    .keys()
                    .any(|&class| program.class(class).package == package().as_str())
        }
    }
}

impl Writer<'_> {
    fn package(&mut self, package: &str) {
        if !package.is_empty() {
            self.out
                .insert(&format!("package {package};"), Span::default());
        }
    }

    /// On a classpath javac finds no module but the JDK's.
    fn import_classes_of_modules(&mut self, file: FileId) {
        let (program, reach) = (self.program, self.reach);
        let words = reach.words.get(&file).into_iter().flatten();
        let classes = words.filter_map(|&word| program.class_from_module(file, word));
        let present = classes.filter(|class| {
            !program.class(*class).is_source() || reach.classes.contains_key(class)
        });
        for name in present
            .map(|class| program.canonical_name(class))
            .collect::<BTreeSet<_>>()
        {
            self.out.insert(&format!("import {name};"), Span::default());
        }
    }

    fn class(&mut self, id: ClassId) {
        let (program, reach) = (self.program, self.reach);
        let (Some(kept), Some((file, class))) =
            (reach.classes.get(&id), program.class(id).source())
        else {
            return;
        };
        if !kept.is_whole || class.placement == Placement::Implicit {
            self.out
                .insert(&shell_header(program, id, kept), class.name_span);
        }
        let pieces = if kept.is_whole {
            own_text(program, id)
        } else {
            kept.members.iter().copied().collect()
        };
        pieces.into_iter().for_each(|piece| self.code(file, piece));
        // Ends an enum's constants, and is harmless elsewhere.
        self.out.insert(";", class.name_span);
        member_classes(program, id)
            .into_iter()
            .for_each(|(member, _)| self.class(member));
        let held: Vec<&Held> = self
            .held
            .iter()
            .filter(|held| held.class == Some(id))
            .collect();
        if !held.is_empty() {
            self.out.insert("static ", class.name_span);
            self.holder(&holder_name(program, id), &held, class.name_span);
        }
        self.out.insert("}\n", class.name_span);
    }

    fn holder(&mut self, name: &str, held: &[&Held], blamed: Span) {
        self.out.insert(&format!("final class {name} {{"), blamed);
        for held in held {
            self.out.insert(
                &format!(
                    "static gradus.Grade<?> {}() throws java.lang.Exception {{ return (",
                    held.method
                ),
                blamed,
            );
            let start = self.out.position();
            self.out.insert(held.text, blamed);
            self.expressions
                .push((Span::new(start, self.out.position()), held.index));
            // The line break ends a comment in the expression.
            self.out.insert("\n); }", blamed);
        }
        self.out.insert("}", blamed);
    }

    fn code(&mut self, file: FileId, span: Span) {
        let mut end = None;
        for token in code_in(self.program, file, span) {
            if end != Some(token.span.start) {
                self.out.insert(" ", token.span);
            }
            self.out.copy(token.span);
            end = Some(token.span.end);
        }
    }

    fn finish(self, file: Option<FileId>) -> Slice {
        let (text, map) = self.out.finish();
        Slice {
            file,
            text,
            map,
            expressions: self.expressions,
        }
    }
}

/// A nested class cannot have the name of one around it.
pub fn holder_name(program: &Program, class: ClassId) -> String {
    format!("{HOLDER}{}", program.nesting(class).count())
}

fn shell_header(program: &Program, id: ClassId, kept: &Kept) -> String {
    let class = program.class(id);
    let access = [
        (Flags::PUBLIC, "public"),
        (Flags::PROTECTED, "protected"),
        (Flags::PRIVATE, "private"),
    ];
    let access = access
        .into_iter()
        .find(|&(flag, _)| class.flags.has(flag))
        .map_or("", |(_, word)| word);
    let (keyword, inherits) = if class.kind.is_interface() {
        ("interface", "extends")
    } else {
        ("abstract class", "implements")
    };
    let interfaces: Vec<String> = kept
        .interfaces
        .iter()
        .map(|&interface| program.canonical_name(interface))
        .collect();
    let supertypes = if interfaces.is_empty() {
        String::new()
    } else {
        format!("{inherits} {}", interfaces.join(", "))
    };
    let name = if class.name.is_empty() {
        class.binary_name
    } else {
        class.name
    };
    format!(
        " {access} {} {keyword} {name} {supertypes} {{",
        if class.outer.is_some() { "static" } else { "" }
    )
}
