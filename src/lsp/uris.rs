//! Between `file:` URIs and paths.

use lsp_types::Uri;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};
use std::path::{Path, PathBuf};

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'/')
    .remove(b'-')
    .remove(b'.')
    .remove(b'_')
    .remove(b'~');

/// Nothing for any other scheme, such as that of a buffer which has no name yet.
pub fn path_of(uri: &Uri) -> Option<PathBuf> {
    let rest = uri
        .as_str()
        .strip_prefix("file:")?
        .split(['?', '#'])
        .next()?;
    let path = percent_decode_str(rest).decode_utf8().ok()?;
    let local = path
        .strip_prefix("//localhost")
        .or(path.strip_prefix("//"))
        .filter(|rest| rest.starts_with('/'));
    let path = local.unwrap_or(&path);
    let has_drive = cfg!(windows) && path.get(2..3) == Some(":");
    Some(path.get(usize::from(has_drive)..)?.into())
}

pub fn uri_of(path: &Path) -> Option<Uri> {
    let path = std::path::absolute(path).ok()?;
    let mut name = path.to_str()?.to_owned();
    if cfg!(windows) {
        name = name.replace('\\', "/");
        name = name
            .strip_prefix("//")
            .map_or(format!("/{name}"), String::from);
    }
    format!("file://{}", percent_encode(name.as_bytes(), ESCAPED))
        .parse()
        .ok()
}
