//! The main section of a jar's manifest.

use percent_encoding::percent_decode_str;
use std::path::{Component, Path, PathBuf};

#[derive(Default)]
pub struct Manifest {
    /// Each is `Name: value`.
    attributes: Vec<String>,
}

impl Manifest {
    pub fn parse(bytes: &[u8]) -> Manifest {
        // Lines are joined as bytes, because a break may fall inside a character.
        let mut attributes: Vec<Vec<u8>> = Vec::new();
        for line in lines(bytes).take_while(|line| !line.is_empty()) {
            match (line.strip_prefix(b" "), attributes.last_mut()) {
                (Some(continuation), Some(attribute)) => attribute.extend(continuation),
                _ => attributes.push(line.to_vec()),
            }
        }
        Manifest {
            attributes: attributes
                .iter()
                .map(|bytes| String::from_utf8_lossy(bytes).into_owned())
                .collect(),
        }
    }

    pub fn is_multi_release(&self) -> bool {
        self.value("Multi-Release")
            .is_some_and(|value| value.eq_ignore_ascii_case("true"))
    }

    pub fn module_name(&self) -> Option<&str> {
        self.value("Automatic-Module-Name")
    }

    pub fn class_path(&self, jar: &Path) -> Vec<PathBuf> {
        let urls = self
            .value("Class-Path")
            .unwrap_or_default()
            .split_ascii_whitespace();
        urls.filter_map(|url| local_path(url, jar.parent()?))
            .collect()
    }

    /// The last of a name counts.
    fn value(&self, wanted: &str) -> Option<&str> {
        let mut attributes = self
            .attributes
            .iter()
            .rev()
            .filter_map(|attribute| attribute.split_once(": "));
        attributes
            .find(|(name, _)| name.eq_ignore_ascii_case(wanted))
            .map(|(_, value)| value)
    }
}

/// A line ends with CR LF, LF or CR.
fn lines(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    let up_to_feeds = bytes.split(|&byte| byte == b'\n');
    up_to_feeds.flat_map(|line| {
        line.strip_suffix(b"\r")
            .unwrap_or(line)
            .split(|&byte| byte == b'\r')
    })
}

/// Nothing for a URL that is not a file's.
fn local_path(url: &str, folder: &Path) -> Option<PathBuf> {
    let path = match url
        .split_once(':')
        .filter(|(scheme, _)| !scheme.contains('/'))
    {
        Some((scheme, path)) => scheme.eq_ignore_ascii_case("file").then_some(path)?,
        None => url,
    };
    let path = match path.strip_prefix("//") {
        Some(without_host) if without_host.starts_with('/') => without_host,
        // Only Windows has paths with a host.
        Some(_) if !cfg!(windows) => return None,
        _ => path,
    };
    let has_drive = cfg!(windows) && path.as_bytes().get(2) == Some(&b':');
    let path = path.strip_prefix('/').filter(|_| has_drive).unwrap_or(path);
    Some(without_dots(
        &folder.join(&*percent_decode_str(path).decode_utf8_lossy()),
    ))
}

/// In a URL, `..` undoes the step before it, even if that is a link.
fn without_dots(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in path.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir if plain.file_name().is_some() => drop(plain.pop()),
            _ => plain.push(part),
        }
    }
    if plain.as_os_str().is_empty() {
        ".".into()
    } else {
        plain
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn class_path(manifest: &[u8]) -> Vec<PathBuf> {
        Manifest::parse(manifest).class_path(Path::new("lib/a.jar"))
    }

    #[test]
    fn lines_continue_after_any_line_end_and_inside_a_character() {
        let manifest = b"class-path: b.j\r\n ar \xC3\r \xA9.jar\n  c/\r\n\r\nName: x\r\nClass-Path: other.jar\r\n";
        assert_eq!(
            class_path(manifest),
            ["lib/b.jar", "lib/é.jar", "lib/c"].map(PathBuf::from)
        );
    }

    #[test]
    fn references_are_urls_of_files() {
        let manifest =
            b"Class-Path: a%20b+.jar ../../up.jar .. /x.jar file:/y.jar FILE:///z.jar file:w.jar jrt:/v.jar\n";
        let expected = [
            "lib/a b+.jar",
            "../up.jar",
            ".",
            "/x.jar",
            "/y.jar",
            "/z.jar",
            "lib/w.jar",
        ];
        assert_eq!(class_path(manifest), expected.map(PathBuf::from));
    }
}
