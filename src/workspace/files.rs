//! From texts to the program's declarations.

use super::stubs::BUILT_IN_STUBS;
use super::threads::isolated;
use super::{Manner, Settings};
use crate::finding::Diagnostic;
use crate::generate::constructors;
use crate::model::library::Library;
use crate::model::{Input, Inputs, Program, Role};
use crate::progress::Progress;
use crate::source::{FileId, SourceFile};
use crate::{jvm, syntax, wording};
use anyhow::Result;
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::sync::Arc;

/// Past the first few, a file's syntax errors are mostly echoes.
const MAX_SYNTAX_ERRORS: usize = 5;

pub type Crashes = BTreeMap<FileId, Diagnostic>;

/// The declarations, with no grade evaluated. The JVM is not needed for this.
pub fn load(
    mut files: Vec<(Role, SourceFile)>,
    settings: &Settings,
    progress: &Progress,
) -> Result<(Program, Crashes)> {
    files.extend(
        BUILT_IN_STUBS
            .map(|(name, text)| (Role::BuiltInStub, SourceFile::new(name.into(), text.into()))),
    );
    progress.begin("Parsing", files.len());
    let parse_all = || {
        let each = |(role, file)| {
            progress.advance();
            parse(file, role, settings.manner == Manner::Lazy)
        };
        files
            .into_par_iter()
            .with_max_len(4)
            .map(each)
            .collect::<Vec<_>>()
    };
    let open_library = || {
        let (jdk, runtime) = (&settings.jdk, jvm::public_runtime_classes().collect());
        Library::open(&jdk.modules(), runtime, &settings.classpath, jdk.release())
    };
    let (parsed, library) = progress.phase("parse", || rayon::join(parse_all, open_library));
    let (mut inputs, mut crashes, library) =
        (Inputs::default(), Crashes::new(), Arc::new(library?));
    for (input, crash) in parsed {
        let file = inputs.push(input);
        crashes.extend(crash.map(|crash| (file, crash)));
    }
    constructors::add_implicit(&mut inputs, &library)?;
    Ok((
        progress.phase("model", || Program::new(inputs, library))?,
        crashes,
    ))
}

/// If the parser panics, the file is left out, and the error says so.
pub fn parse(mut file: SourceFile, role: Role, defers_bodies: bool) -> (Input, Option<Diagnostic>) {
    let name = file.name.clone();
    let parsed = isolated(&name, || {
        if role.is_stub() {
            return (syntax::parse_stub(&mut file), false);
        }
        // Nothing would come back to the bodies of an excluded file for their errors.
        if defers_bodies && role == Role::Checked {
            match syntax::parse_outline(&mut file) {
                Some(outline) => return (outline, false),
                None => file = file.fresh(),
            }
        }
        syntax::parse_source(&mut file)
    });
    let file = Arc::new(file);
    match parsed {
        Ok((unit, is_translated)) => (
            Input {
                file,
                unit: Arc::new(unit),
                role,
                is_translated,
            },
            None,
        ),
        Err(crash) => (
            Input {
                file,
                unit: Arc::default(),
                role: Role::Removed,
                is_translated: false,
            },
            Some(*crash),
        ),
    }
}

pub fn problems(program: &Program, crashes: &Crashes) -> Vec<Diagnostic> {
    let mut found: Vec<Diagnostic> = crashes.values().cloned().collect();
    for file in program
        .inputs
        .ids()
        .filter(|&file| !program.is_parsed(file))
    {
        let input = &program.inputs[file];
        // An excluded file matters only for the grades that it may declare.
        if input.role != Role::Excluded
            || input.is_translated
            || input.file.text().contains("gradus")
        {
            let errors = input.unit.errors.iter().take(MAX_SYNTAX_ERRORS);
            found.extend(errors.map(|error| wording::syntax_error(file, error)));
        }
    }
    found
}
