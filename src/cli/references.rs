//! `gradus references`, for comparing our resolution with javac's. It skips no body, and prints a
//! line for each resolved name: file, line and column of the name's end, and the member.

use super::settings::Project;
use super::{Console, Status};
use crate::driver::{self, Loaded, Progress};
use crate::model::Program;
use crate::report::Format;
use crate::resolve::{self, Reference, Settings};
use crate::source::FileId;
use anyhow::Result;
use rayon::prelude::*;

pub fn run(project: Project, console: &mut Console) -> Result<Status> {
    let mut settings = project.settle()?;
    settings.options.skips_bodies = false;
    let list = |loaded: &mut Loaded| {
        loaded.check_files();
        let files: Vec<FileId> = loaded.program.inputs.sources().collect();
        files
            .par_iter()
            .map(|&file| lines(loaded.program, file))
            .collect::<String>()
    };
    let (lines, report) = driver::with_program(
        settings.request,
        &settings.options,
        &Progress::new(false),
        list,
    )?;
    console.print(|out| out.write_all(lines.as_bytes()))?;
    let _ = report.write(Format::Concise, false, &mut std::io::stderr());
    Ok(if report.findings().is_empty() {
        Status::Passed
    } else {
        Status::Failed
    })
}

fn lines(program: &Program, file: FileId) -> String {
    let source = program.file(file);
    let members = program
        .classes_in(file)
        .filter(|&class| !program.is_local(class))
        .flat_map(|class| program.members_with_code(class));
    let bodies = members.filter_map(|member| {
        resolve::body(
            program,
            member,
            Settings {
                lists_references: true,
                ..Settings::default()
            },
        )
    });
    let describe = |(span, reference)| {
        let (line, column) = source.line_and_column(source.original_range(span).end);
        let (class, member) = match reference {
            Reference::Method(method) => (method.class, program.method_key(method)),
            Reference::Field(field) => (field.class, program.field(field).name.to_string()),
        };
        format!(
            "{}\t{line}:{column}\t{}#{member}\n",
            source.name,
            program.class(class).binary_name
        )
    };
    bodies
        .flat_map(|body| body.references)
        .map(describe)
        .collect()
}
