//! From texts to the program's declarations.

use super::clean_files::project_key;
use super::threads::isolated;
use super::{Manner, Settings};
use crate::finding::Diagnostic;
use crate::generate::constructors;
use crate::generate::lombok::{self, Configs, Delegated};
use crate::model::library::Library;
use crate::model::{Input, Inputs, Program, Role};
use crate::progress::Progress;
use crate::source::{FileId, SourceFile, Span};
use crate::syntax::SavedPieces;
use crate::syntax::tree::Unit;
use crate::{jvm, syntax, wording};
use anyhow::Result;
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::sync::Arc;

/// Past the first few, a file's syntax errors are mostly echoes.
const MAX_SYNTAX_ERRORS: usize = 5;

pub type Crashes = BTreeMap<FileId, Diagnostic>;

/// Parses files together with what Lombok generates in them. It reads each `lombok.config` once.
#[derive(Default)]
pub struct Parser<'s> {
    defers_bodies: bool,
    saved: SavedPieces<'s>,
    configs: Configs,
}

/// The declarations, with no grade evaluated. The JVM is not needed for this.
pub fn load(
    files: Vec<(Role, SourceFile)>,
    settings: &Settings,
    progress: &Progress,
) -> Result<(Program, Crashes)> {
    progress.begin("Parsing", files.len());
    let first_file = files.first().map(|(_, file)| file);
    let key = project_key("pieces", first_file).with(SavedPieces::version());
    let saved = settings.cache.get(&key).unwrap_or_default();
    let parser = Parser {
        defers_bodies: settings.manner == Manner::Lazy,
        saved: SavedPieces::from_bytes(&saved),
        ..Parser::default()
    };
    let parse_all = || {
        let each = |(role, file)| {
            progress.advance();
            parser.parse(file, role)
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
    if let Some(bytes) = parser.saved.to_bytes() {
        settings.cache.put(&key, &bytes);
    }
    let (mut inputs, mut crashes, library) =
        (Inputs::default(), Crashes::new(), Arc::new(library?));
    for (input, crash) in parsed {
        let file = inputs.push(input);
        crashes.extend(crash.map(|crash| (file, crash)));
    }
    constructors::add_implicit(&mut inputs, &library)?;
    parser.add_delegating_methods(&mut inputs, &library, &mut crashes)?;
    Ok((
        progress.phase("model", || Program::new(inputs, library))?,
        crashes,
    ))
}

impl Parser<'_> {
    /// If the parser panics, the file is left out, and the error says so.
    pub fn parse(&self, file: SourceFile, role: Role) -> (Input, Option<Diagnostic>) {
        self.parse_with(file, role, &Delegated::default())
    }

    /// A delegate's type may be in any file, so this builds a model of its own, and parses those files again.
    pub fn add_delegating_methods(
        &self,
        inputs: &mut Inputs,
        library: &Arc<Library>,
        crashes: &mut Crashes,
    ) -> Result<()> {
        let files = with_delegates(inputs);
        if files.is_empty() {
            return Ok(());
        }
        let program = Program::new(inputs.clone(), library.clone())?;
        for file in files {
            let (text, role) = (program.file(file).fresh(), program.role(file));
            let (input, crash) =
                self.parse_with(text, role, &lombok::delegated_methods(&program, file));
            inputs[file] = input;
            crashes.extend(crash.map(|crash| (file, crash)));
        }
        Ok(())
    }

    fn parse_with(
        &self,
        mut file: SourceFile,
        role: Role,
        delegated: &Delegated,
    ) -> (Input, Option<Diagnostic>) {
        let (name, mut gaps) = (file.name.clone(), Vec::new());
        let parsed = isolated(&name, || {
            if role.is_stub() {
                return (syntax::parse_stub(&mut file), false);
            }
            // Nothing would come back to the bodies of an excluded file for their errors.
            if self.defers_bodies && role == Role::Checked {
                match syntax::parse_outline(&mut file, &self.saved) {
                    Some(outline) => {
                        let again = |text: &str| {
                            syntax::outline_of_text(text, &self.saved)
                                .unwrap_or_else(|| syntax::parse_text(text))
                        };
                        return (self.expanded(&mut file, outline, delegated, again), false);
                    }
                    None => file = file.fresh(),
                }
            }
            let (mut unit, is_translated) = syntax::parse_source(&mut file);
            if !unit.errors.is_empty()
                && !is_translated
                && let Some(rest) = syntax::parse_rest(&mut file, &unit.errors)
            {
                (unit, gaps) = rest;
            }
            let places = Vec::from_iter(gaps.iter().map(|gap| file.original_range(gap.span)));
            let unit = self.expanded(&mut file, unit, delegated, syntax::parse_text);
            // Lombok's members move the text after them.
            for (gap, place) in gaps.iter_mut().zip(places) {
                let start = file.current_offset(place.start).unwrap_or(gap.span.start);
                gap.span = Span {
                    start,
                    end: start + (gap.span.end - gap.span.start),
                };
            }
            (unit, is_translated)
        });
        let (role, (unit, is_translated), crash) = match parsed {
            Ok(parsed) => (role, parsed, None),
            Err(crash) => (Role::Removed, Default::default(), Some(*crash)),
        };
        let input = Input {
            file: Arc::new(file),
            unit: Arc::new(unit),
            role,
            is_translated,
            gaps: gaps.into(),
        };
        (input, crash)
    }

    fn expanded(
        &self,
        file: &mut SourceFile,
        unit: Unit,
        delegated: &Delegated,
        parse: impl Fn(&str) -> Unit,
    ) -> Unit {
        if unit.uses_lombok() && unit.errors.is_empty() && !syntax::is_paper_notation(file) {
            lombok::expand(file, unit, &self.configs, delegated, parse)
        } else {
            unit
        }
    }
}

pub fn with_delegates(inputs: &Inputs) -> Vec<FileId> {
    let has_any = |&file: &FileId| inputs[file].unit.generated.has_delegates;
    inputs.sources().filter(has_any).collect()
}

pub fn problems(program: &Program, crashes: &Crashes) -> Vec<Diagnostic> {
    let mut found: Vec<Diagnostic> = crashes.values().cloned().collect();
    for file in program
        .inputs
        .ids()
        .filter(|&file| program.inputs[file].has_syntax_errors())
    {
        let input = &program.inputs[file];
        // An excluded file matters only for the grades that it may declare.
        if input.role != Role::Excluded
            || input.is_translated
            || input.file.original().contains("gradus")
        {
            let errors = input.unit.errors.iter().take(MAX_SYNTAX_ERRORS);
            found.extend(
                errors.map(|error| wording::syntax_error(file, error, "this file was not checked")),
            );
            let note = "this declaration was not checked, but the rest of the file was";
            found.extend(
                input
                    .gaps
                    .iter()
                    .map(|error| wording::syntax_error(file, error, note)),
            );
        }
    }
    found
}
