//! Code hosts find a finding's file from the root of its repository, wherever the command was run.

use crate::report::{Format, Report};
use crate::source::Repository;
use std::path::{Path, PathBuf};

/// The other formats are read where the command was run, and keep their paths.
pub fn name_files_for(format: Format, report: &mut Report, first_path: Option<PathBuf>) {
    if matches!(format, Format::Sarif | Format::Github)
        && let Some(repository) = first_path.and_then(|path| Repository::around(&path))
    {
        report.rename_files(|name| {
            is_file(Path::new(name)).then(|| repository.name_of(Path::new(name)))
        });
    }
}

/// "The JDK" and the built-in stubs are not, but a jar that is missing is.
fn is_file(place: &Path) -> bool {
    place.symlink_metadata().is_ok()
        || place
            .extension()
            .is_some_and(|extension| extension == "jar")
}
