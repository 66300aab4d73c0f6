//! Changes to a file's text as the user wrote it: made in memory, or saved with every other byte kept.

use super::decode::{self, Encoding};
use super::{Rewriter, SourceFile, SourceMap, Span};
use anyhow::{Context, Result, bail};
use std::fs;
use std::io::Write;
use std::ops::Range;
use std::path::Path;

/// Those for one file are in the order of the text, and do not overlap.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Change {
    pub range: Range<usize>,
    pub text: String,
}

pub fn changed(original: &str, changes: &[Change]) -> (String, SourceMap) {
    let (mut out, mut copied) = (Rewriter::new(original), 0);
    for Change { range, text } in changes {
        out.copy(Span::new(copied, range.start));
        out.insert(text, Span::new(range.start, range.end));
        copied = range.end;
    }
    out.copy(Span::new(copied, original.len()));
    out.finish()
}

/// Replaces the file in one step, or leaves it alone and says why.
pub fn save(file: &SourceFile, changes: &[Change], declared: Encoding) -> Result<()> {
    // Through a link, it is the file behind it that is replaced.
    let path = Path::new(&file.name).canonicalize()?;
    let (bytes, permissions) = (fs::read(&path)?, fs::metadata(&path)?.permissions());
    if permissions.readonly() {
        bail!("it is read-only");
    }
    let saved = decode::Saved::new(&bytes, declared)?;
    if decode::normalise(saved.text.clone()) != file.original() {
        bail!("it has changed since it was read");
    }
    let line_end = saved
        .text
        .find(['\r', '\n'])
        .map_or("\n", |at| match &saved.text[at..] {
            rest if rest.starts_with("\r\n") => "\r\n",
            rest => &rest[..1],
        });
    let offsets = saved.offsets(
        changes
            .iter()
            .flat_map(|change| [change.range.start, change.range.end]),
    )?;
    let (mut new, mut copied) = (Vec::with_capacity(bytes.len()), 0);
    for (change, range) in changes.iter().zip(offsets.chunks(2)) {
        new.extend(&bytes[copied..range[0]]);
        new.extend(
            saved
                .encode(&change.text.replace('\n', line_end))
                .context("its encoding cannot hold the annotation")?,
        );
        copied = range[1];
    }
    new.extend(&bytes[copied..]);
    let mut replacement = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(&path))?;
    replacement.write_all(&new)?;
    replacement.as_file().set_permissions(permissions)?;
    replacement.as_file().sync_all()?;
    replacement.persist(&path)?;
    Ok(())
}
