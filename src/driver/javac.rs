//! The errors of plain Java, from the embedded compiler: with `--javac`, and in the paper's notation.

use super::Options;
use crate::diagnostic::{Code, Diagnostic, Place};
use crate::jvm::{JavaUnit, Jdk, Session};
use crate::model::{Inputs, Role};
use crate::source::FileId;
use anyhow::Result;
use std::path::Path;

/// A file that does not parse would only make javac say so again, and complain about its absence.
pub fn is_wanted(inputs: &Inputs, translated: &[FileId], options: &Options) -> bool {
    inputs.sources().any(|file| is_reported(inputs, translated, options, file))
        && inputs.sources().all(|file| inputs.units[file.index()].errors.is_empty())
}

pub fn errors(inputs: &Inputs, translated: &[FileId], options: &Options, jdk: &Jdk) -> Result<Vec<Diagnostic>> {
    let unit = |file: FileId| {
        let source = &inputs.files[file.index()];
        (
            file,
            JavaUnit {
                stem: Path::new(&source.name).file_stem().and_then(|stem| stem.to_str()).unwrap_or_default(),
                text: source.text(),
            },
        )
    };
    // Everything is compiled on the classpath, where a module declaration has no place.
    let (files, units): (Vec<FileId>, Vec<JavaUnit>) =
        inputs.sources().map(unit).filter(|(_, unit)| unit.stem != "module-info").unzip();
    if units.is_empty() {
        return Ok(Vec::new());
    }
    let errors = Session::open(jdk, &options.classpath, options.grade_timeout)?.analyze(&units)?;
    let wanted = errors
        .into_iter()
        .filter(|error| error.place.is_none_or(|(unit, _)| is_reported(inputs, translated, options, files[unit])));
    let describe = |error: crate::jvm::JavacError| {
        let place =
            error.place.map_or(Place::Outside("the classpath".into()), |(unit, span)| files[unit].at(span).into());
        Diagnostic::from_javac(Code::Java, place, &error.message)
    };
    Ok(wanted.map(describe).collect())
}

/// No other compiler sees a translated file.
fn is_reported(inputs: &Inputs, translated: &[FileId], options: &Options, file: FileId) -> bool {
    inputs.roles[file.index()] == Role::Checked
        && (options.javac || options.strict || translated.binary_search(&file).is_ok())
}
