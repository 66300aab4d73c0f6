//! The versions in a multi-release jar. Each is an entry of its own, ahead of the jar's base.

use super::class_file::are_annotated_alike;
use super::entry::Entry;
use super::signatures::{self, Signatures};
use std::collections::BTreeSet;

const VERSIONS: &str = "META-INF/versions/";

/// Those that count for a release, the newest first.
pub fn folders(files: &[&str], release: u32) -> impl Iterator<Item = String> + use<> {
    let version_of = |file: &&str| {
        file.strip_prefix(VERSIONS)?
            .split_once('/')?
            .0
            .parse::<u32>()
            .ok()
    };
    let versions: BTreeSet<u32> = files
        .iter()
        .filter_map(version_of)
        .filter(|&version| version <= release)
        .collect();
    versions
        .into_iter()
        .rev()
        .map(|version| format!("{VERSIONS}{version}/"))
}

/// A version without an export of its own takes the base's, for the classes whose grades cannot have changed.
pub fn share_export(base: &Entry, version: &mut Entry) {
    if !matches!(version.read(signatures::PATH), Ok(None)) {
        return;
    }
    let is_unchanged = |binary_name: &str| {
        let name = binary_name.replace('.', "/");
        let compare = || are_annotated_alike(&base.read_class(&name)?, &version.read_class(&name)?);
        version.classes.contains(&name) && compare().unwrap_or(false)
    };
    let share = |exported: &Signatures| Signatures {
        format: exported.format,
        // Any of them may be one, and whoever reads the list looks at their types.
        grade_classes: version
            .classes
            .iter()
            .map(|name| name.replace('/', "."))
            .collect(),
        grades: exported.grades.clone(),
        classes: (exported
            .classes
            .iter()
            .filter(|(name, _)| is_unchanged(name)))
        .map(|(name, class)| (name.clone(), class.clone()))
        .collect(),
    };
    version.signatures = base.signatures.as_ref().map(share).map_err(Clone::clone);
}
