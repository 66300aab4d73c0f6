//! The commands that read no sources: `explain` and `runtime-jar`.

use super::{Console, Status, nearest};
use crate::finding::Code;
use crate::jvm::public_runtime_classes;
use anyhow::{Context, Result, bail};
use std::io::{Cursor, Write};
use std::path::Path;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

pub fn explain(name: Option<&str>, console: &mut Console) -> Result<Status> {
    match (
        name,
        Code::ALL.iter().find(|code| Some(code.name()) == name),
    ) {
        (_, Some(code)) => console.print(|out| out.write_all(code.page().as_bytes()))?,
        (None, _) => console.print(|out| {
            Code::ALL
                .iter()
                .try_for_each(|code| writeln!(out, "{:<16} {}", code.name(), code.summary()))
        })?,
        (Some(name), None) => match nearest(name, Code::ALL.iter().map(|code| code.name())) {
            Some(known) => bail!("unknown code `{name}`; did you mean `{known}`?"),
            None => bail!("unknown code `{name}`; `gradus explain` lists them"),
        },
    }
    Ok(Status::Passed)
}

pub fn write_runtime_jar(path: &Path) -> Result<Status> {
    let mut jar = ZipWriter::new(Cursor::new(Vec::new()));
    let manifest = format!(
        "Manifest-Version: 1.0\r\nAutomatic-Module-Name: gradus\r\nImplementation-Version: {}\r\n\r\n",
        env!("CARGO_PKG_VERSION")
    );
    let classes = public_runtime_classes().map(|(name, bytes)| (format!("{name}.class"), bytes));
    for (name, bytes) in [("META-INF/MANIFEST.MF".to_owned(), manifest.as_bytes())]
        .into_iter()
        .chain(classes)
    {
        jar.start_file(name, SimpleFileOptions::default())?;
        jar.write_all(bytes)?;
    }
    let bytes = jar.finish()?.into_inner();
    let written = path
        .parent()
        .map_or(Ok(()), std::fs::create_dir_all)
        .and_then(|()| std::fs::write(path, bytes));
    written.with_context(|| format!("cannot write `{}`", path.display()))?;
    Ok(Status::Passed)
}
