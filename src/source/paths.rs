//! Paths in the form that other programs take.

use std::io;
use std::path::{Path, PathBuf};

/// Like [`Path::canonicalize`], but never in the `\\?\` form of Windows, which the JVM does not take.
pub fn canonical(path: &Path) -> io::Result<PathBuf> {
    path.canonicalize().map(|path| plain(&path))
}

/// The same for every way to name a file, whether or not it exists.
pub fn identity(path: &Path) -> PathBuf {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.into());
    let resolved = |existing: &Path| {
        Some(
            canonical(existing)
                .ok()?
                .iter()
                .chain(path.strip_prefix(existing).ok()?)
                .collect(),
        )
    };
    path.ancestors().find_map(resolved).unwrap_or(path)
}

pub fn plain(path: &Path) -> PathBuf {
    path.to_str()
        .filter(|_| cfg!(windows))
        .and_then(without_verbatim_prefix)
        .map_or(path.into(), PathBuf::from)
}

/// Nothing if it has none, or cannot do without.
fn without_verbatim_prefix(path: &str) -> Option<String> {
    let rest = path.strip_prefix(r"\\?\")?;
    match rest.strip_prefix(r"UNC\") {
        Some(share) => Some(format!(r"\\{share}")),
        None => (rest.get(1..3) == Some(r":\")).then(|| rest.to_owned()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn drives_and_shares_lose_the_verbatim_prefix() {
        assert_eq!(
            without_verbatim_prefix(r"\\?\C:\Program Files\jdk").unwrap(),
            r"C:\Program Files\jdk"
        );
        assert_eq!(
            without_verbatim_prefix(r"\\?\UNC\server\share\a.jar").unwrap(),
            r"\\server\share\a.jar"
        );
        assert_eq!(
            [r"\\?\Volume{1}\jdk", r"C:\jdk"].map(without_verbatim_prefix),
            [None, None]
        );
    }
}
