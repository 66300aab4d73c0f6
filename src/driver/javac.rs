//! The errors of plain Java, from the embedded compiler: with `--javac`, and in the paper's notation.

use super::Options;
use crate::finding::{Code, Diagnostic};
use crate::jvm::{JavaUnit, Jdk, Session};
use crate::model::{Inputs, Program, Role};
use crate::source::Place;
use crate::source::{FileId, Rewriter, SourceMap, Span};
use crate::syntax::lexer::tokens;
use anyhow::Result;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::path::Path;

/// The texts that javac gets in place of some files' own.
type Rewritten = FxHashMap<FileId, (String, SourceMap)>;

/// A file that does not parse would only make javac say so again, and complain about its absence.
pub fn is_wanted(inputs: &Inputs, options: &Options) -> bool {
    inputs
        .sources()
        .any(|file| is_reported(inputs, options, file))
        && inputs
            .sources()
            .all(|file| inputs[file].unit.errors.is_empty())
}

/// On a classpath javac finds no module but the JDK's, so the classes of the others are imported one by one.
fn without_module_imports(program: &Program) -> Rewritten {
    let rewrite = |file: FileId| {
        let replaced = program
            .unit(file)
            .imports
            .iter()
            .filter(|import| program.imports_own_module(import));
        let spans: Vec<Span> = replaced.map(|import| import.span).collect();
        let (first, text) = (*spans.first()?, program.file(file).text());
        let words: BTreeSet<&str> = tokens(text).map(|token| token.text).collect();
        let classes = words
            .into_iter()
            .filter_map(|word| program.class_from_module(file, word.into()));
        let mut out = Rewriter::new(text);
        out.copy(Span {
            start: 0,
            end: first.start,
        });
        classes.for_each(|class| {
            out.insert(&format!("import {};", program.canonical_name(class)), first)
        });
        let next_starts = spans[1..]
            .iter()
            .map(|span| span.start)
            .chain([text.len() as u32]);
        spans.iter().zip(next_starts).for_each(|(span, end)| {
            out.copy(Span {
                start: span.end,
                end,
            })
        });
        Some((file, out.finish()))
    };
    program.inputs.sources().filter_map(rewrite).collect()
}

pub fn errors(program: &Program, options: &Options, jdk: &Jdk) -> Result<Vec<Diagnostic>> {
    let (inputs, rewritten) = (&program.inputs, without_module_imports(program));
    let unit = |file: FileId| {
        let source = &inputs[file].file;
        (
            file,
            JavaUnit {
                stem: Path::new(&source.name)
                    .file_stem()
                    .and_then(|stem| stem.to_str())
                    .unwrap_or_default(),
                text: rewritten.get(&file).map_or(source.text(), |(text, _)| text),
            },
        )
    };
    // Everything is compiled on the classpath, where a module declaration has no place.
    let (files, units): (Vec<FileId>, Vec<JavaUnit>) = inputs
        .sources()
        .map(unit)
        .filter(|(_, unit)| unit.stem != "module-info")
        .unzip();
    if units.is_empty() {
        return Ok(Vec::new());
    }
    let errors = Session::open(jdk, &options.classpath, options.grade_timeout)?.analyze(&units)?;
    let wanted = errors.into_iter().filter(|error| {
        error
            .place
            .is_none_or(|(unit, _)| is_reported(inputs, options, files[unit]))
    });
    let locate = |(unit, span): (usize, Span)| {
        files[unit]
            .at(rewritten
                .get(&files[unit])
                .map_or(span, |(_, map)| map.back(span)))
            .into()
    };
    let describe = |error: crate::jvm::JavacError| {
        let place = error
            .place
            .map_or(Place::Outside("the classpath".into()), locate);
        Diagnostic::from_javac(Code::Java, place, &error.message)
    };
    Ok(wanted.map(describe).collect())
}

/// No other compiler sees a translated file.
fn is_reported(inputs: &Inputs, options: &Options, file: FileId) -> bool {
    inputs[file].role == Role::Checked
        && (options.javac || options.strict || inputs[file].is_translated)
}
