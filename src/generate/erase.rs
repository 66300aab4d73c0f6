//! Turns sources into plain Java. It needs their declarations, but no grade is evaluated and no JVM runs.

use crate::model::Program;
use crate::source::{FileId, Span};
use crate::syntax::lexer::{tokens, tokens_in};
use crate::syntax::tree::{Import, Method, Placement};

use rustc_hash::FxHashSet;
use std::path::{Path, PathBuf};

/// One source as Java.
pub struct Erased {
    pub source: String,
    pub text: String,
    /// The same, as javac wants it: a file for each top-level class, with its path from the source root.
    pub files: Vec<(PathBuf, String)>,
}

pub fn erase_file(program: &Program, file: FileId, keeps_grades: bool) -> Erased {
    let (source, unit) = (program.file(file), program.unit(file));
    let text = source.text();
    let mut removed = unit.generated.spans.clone();
    if !keeps_grades {
        removed.extend(traces_of_grades(program, file));
        removed.sort();
    }
    let part = |start: u32, end: u32| {
        let (mut kept, mut copied) = (String::new(), start);
        let first = removed.partition_point(|span| span.start < start);
        for span in removed[first..].iter().take_while(|span| span.start < end) {
            kept += source.slice(Span {
                start: copied,
                end: span.start.max(copied),
            });
            copied = copied.max(span.end);
        }
        kept + source.slice(Span {
            start: copied.min(end),
            end,
        })
    };
    let folder: PathBuf = unit.package.split('.').collect();
    let whole = part(0, text.len() as u32);
    let classes: Vec<_> = unit
        .classes
        .iter()
        .filter(|class| class.enclosing.is_none())
        .collect();
    let files = match classes[..] {
        [only] if only.placement == Placement::TopLevel => {
            vec![(folder.join(format!("{}.java", only.name)), whole.clone())]
        }
        [first, _, ..]
            if classes
                .iter()
                .all(|class| class.placement == Placement::TopLevel) =>
        {
            let before = tokens_in(
                text,
                Span {
                    start: 0,
                    end: first.span.start,
                },
            );
            let mut start = before.last().map_or(0, |token| token.span.end);
            let header = part(0, start);
            let of_class = |class: &&crate::syntax::tree::Class| {
                let body = part(
                    std::mem::replace(&mut start, class.span.end),
                    class.span.end,
                );
                let text = format!("{}\n\n{}\n", header.trim_end(), body.trim_start());
                (
                    folder.join(format!("{}.java", class.name)),
                    text.trim_start().to_owned(),
                )
            };
            classes.iter().map(of_class).collect()
        }
        _ => {
            let name = Path::new(&source.name).with_extension("java");
            vec![(
                folder.join(name.file_name().unwrap_or_default()),
                whole.clone(),
            )]
        }
    };
    Erased {
        source: source.name.clone(),
        text: whole,
        files,
    }
}

/// Grade annotations, the receivers that only carried one, and the imports that only they needed, in order.
fn traces_of_grades(program: &Program, file: FileId) -> Vec<Span> {
    let (text, unit) = (program.file(file).text(), program.unit(file));
    let mut removed: Vec<Span> = program
        .marks_in(file)
        .map(|mark| mark.annotation.span)
        .collect();
    let grades: FxHashSet<Span> = removed.iter().copied().collect();
    let is_only_graded = |method: &&Method| {
        method.receiver.as_ref().is_some_and(|receiver| {
            receiver
                .ty
                .annotations
                .iter()
                .all(|&index| grades.contains(&unit.annotations[index].span))
        })
    };
    let methods = unit.classes.iter().flat_map(|class| &class.methods);
    removed.extend(
        methods
            .filter(is_only_graded)
            .filter_map(|method| receiver_span(text, method)),
    );
    removed.sort();

    let mut words = FxHashSet::default();
    let (mut pending, mut hidden_until) = (
        removed.iter().peekable(),
        unit.imports.last().map_or(0, |last| last.span.end),
    );
    for token in tokens(text) {
        while let Some(span) = pending.next_if(|span| span.start <= token.span.start) {
            hidden_until = hidden_until.max(span.end);
        }
        words.extend((token.span.start >= hidden_until).then_some(token.text));
    }
    let unused = unit
        .imports
        .iter()
        .filter(|import| is_unused_import(program, &unit.package, import, &words));
    let with_following = |span: Span, blank: char| {
        let blanks = text[span.end as usize..]
            .chars()
            .take(1)
            .filter(|&next| next == blank)
            .count();
        Span {
            end: span.end + blanks as u32,
            ..span
        }
    };
    let annotations = removed.into_iter().map(|span| with_following(span, ' '));
    let mut removed: Vec<Span> = unused
        .map(|import| with_following(import.span, '\n'))
        .chain(annotations)
        .collect();
    removed.sort();
    removed
}

/// From after the `(` to the next parameter.
fn receiver_span(text: &str, method: &Method) -> Option<Span> {
    let this = method.receiver.as_ref()?.name.span;
    let open = tokens_in(
        text,
        Span {
            start: method.name.span.end,
            end: this.start,
        },
    )
    .next()?;
    let next = tokens_in(
        text,
        Span {
            start: this.end,
            end: method.span.end,
        },
    )
    .next()?;
    Some(Span {
        start: open.span.end,
        end: if next.text == "," {
            next.span.end
        } else {
            this.end
        },
    })
}

/// Without such imports, code that defines no grades compiles without the runtime jar.
fn is_unused_import(
    program: &Program,
    package: &str,
    import: &Import,
    words: &FxHashSet<&str>,
) -> bool {
    let path: Vec<&str> = import.path.iter().map(|name| name.as_str()).collect();
    let is_own = |word: &str| {
        program
            .class_named(format!("{package}.{word}").trim_start_matches('.'))
            .is_some()
    };
    match (&path[..], import.on_demand) {
        (["gradus"] | ["gradus", "std"], true) => words.iter().all(|word| {
            program
                .class_named(&format!("{}.{word}", path.join(".")))
                .is_none()
                || is_own(word)
        }),
        (["gradus", .., last], false) => !words.contains(last),
        _ => false,
    }
}
