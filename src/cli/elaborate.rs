//! `gradus elaborate`.

use super::run::{outside_the_calculus, without_annotations};
use super::settings::Project;
use super::{Console, Status};
use crate::calculus::{Lowering, MethodIndex, Printer, elaborate};
use crate::driver::{self, Loaded, Progress};
use crate::finding::{Diagnostic, Severity};
use crate::model::Role;
use anyhow::Result;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    project: Project,
    /// Also annotate methods that do not check, breaking as few rules as possible
    #[arg(long)]
    unchecked: bool,
}

pub fn run(arguments: Arguments, console: &mut Console) -> Result<Status> {
    let settings = arguments.project.settle()?;
    let work = |loaded: &mut Loaded| {
        annotated_methods(loaded, !arguments.unchecked, settings.options.strict)
    };
    let (methods, report) = driver::with_program(
        settings.request,
        &settings.options,
        &Progress::new(false),
        work,
    )?;
    console.print(|out| {
        methods
            .iter()
            .try_for_each(|method| writeln!(out, "{method}"))
    })?;
    console.complain(&report)
}

fn annotated_methods(loaded: &mut Loaded, is_checked: bool, is_strict: bool) -> Vec<String> {
    if is_checked {
        loaded.check_files();
    }
    if loaded.has_errors() {
        return Vec::new();
    }
    let (program, algebra) = (loaded.program, loaded.rules.algebra);
    let classes = program.source_classes().filter(|&class| {
        !program.is_local(class)
            && !program
                .nesting(class)
                .any(|class| loaded.stage_one.grade_code.contains(&class))
    });
    let mut lowering = Lowering::new(&loaded.rules);
    let (mut methods, mut refusals) = (Vec::new(), Vec::new());
    for id in classes
        .flat_map(|class| program.methods(class))
        .filter(|&id| !program.method(id).is_constructor())
    {
        let Some((file, written)) = program.method_declaration(id) else {
            continue;
        };
        if written.body.is_some() && program.role(file) == Role::Checked {
            match lowering.method(id, file.at(written.name.span)) {
                Ok(method) => methods.push(method),
                Err(refusal) => refusals.push(outside_the_calculus(refusal)),
            }
        }
    }
    let mut table = lowering.table;
    elaborate(&mut table, algebra, is_strict);
    // Other Java may stand beside the calculus, but then something must be left to show.
    let severity = if methods.is_empty() {
        Severity::Error
    } else {
        Severity::Warning
    };
    loaded
        .diagnostics
        .extend(refusals.into_iter().map(|refusal| Diagnostic {
            severity,
            ..refusal
        }));
    let faults = table
        .methods
        .iter()
        .filter_map(|method| method.fault)
        .filter(|_| is_checked);
    loaded.diagnostics.extend(faults.map(without_annotations));
    let mut printer = Printer::new(&table, algebra, true);
    let describe = |method: MethodIndex| match table.methods[method].fault {
        Some(_) => format!("// ill-typed\n{}", printer.method(method)),
        None => printer.method(method),
    };
    methods.into_iter().map(describe).collect()
}
