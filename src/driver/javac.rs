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
            .all(|file| !inputs[file].has_syntax_errors())
}

/// Leaves out what stands for Lombok's output. And since on a classpath javac finds no module but the
/// JDK's, the classes of the others are imported one by one.
fn for_javac(program: &Program, file: FileId) -> Option<(String, SourceMap)> {
    let (unit, text) = (program.unit(file), program.file(file).text());
    let imports = unit.imports.iter();
    let replaced = imports.filter(|import| program.imports_own_module(import));
    let replaced: Vec<Span> = replaced.map(|import| import.span).collect();
    if replaced.is_empty() && unit.generated.spans.is_empty() {
        return None;
    }
    let (mut out, mut start) = (Rewriter::new(text), 0);
    for span in replaced.iter().chain(&unit.generated.spans) {
        out.copy(Span {
            start,
            end: span.start,
        });
        start = span.end;
        if replaced.first() == Some(span) {
            let words: BTreeSet<&str> = tokens(text).map(|token| token.text).collect();
            let classes = words
                .into_iter()
                .filter_map(|word| program.class_from_module(file, word.into()));
            for class in classes {
                out.insert(&format!("import {};", program.canonical_name(class)), *span);
            }
        }
    }
    out.copy(Span::new(start as usize, text.len()));
    Some(out.finish())
}

pub fn errors(program: &Program, options: &Options, jdk: &Jdk) -> Result<Vec<Diagnostic>> {
    let inputs = &program.inputs;
    let rewrite = |file: FileId| Some((file, for_javac(program, file)?));
    let rewritten: Rewritten = inputs.sources().filter_map(rewrite).collect();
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
