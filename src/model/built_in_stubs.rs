//! The stubs that come with Gradus. A class's stub is parsed when that class is first met, so a
//! library that is not in use costs nothing.

use super::stub_files::FILES;
use crate::source::SourceFile;
use crate::syntax::{self, tree::Unit};
use std::sync::OnceLock;

/// One top-level class of a stub file.
pub struct BuiltInStub {
    pub package: &'static str,
    pub name: &'static str,
    pub text: &'static str,
    parsed: OnceLock<(SourceFile, Unit)>,
}

static CLASSES: [OnceLock<Vec<BuiltInStub>>; FILES.len()] =
    [const { OnceLock::new() }; FILES.len()];

impl BuiltInStub {
    /// The stub that would hold the class of this binary name.
    pub fn around(binary_name: &str) -> Option<&'static BuiltInStub> {
        let (package, nested) = binary_name.rsplit_once('.')?;
        let file = FILES.iter().position(|&(known, _)| known == package)?;
        let outermost = nested.split('$').next()?;
        classes_in(file).iter().find(|stub| stub.name == outermost)
    }

    /// Those that an import of this package, class or member reaches.
    pub fn imported_by(path: &str) -> impl Iterator<Item = &'static BuiltInStub> {
        let rest = |package: &str| {
            path.strip_prefix(package)
                .filter(|rest| rest.is_empty() || rest.starts_with('.'))
        };
        (0..FILES.len())
            .filter(move |&file| rest(FILES[file].0).is_some())
            .flat_map(classes_in)
            .filter(move |stub| {
                let class = rest(stub.package).and_then(|rest| rest.split('.').nth(1));
                class.is_none_or(|class| class == stub.name)
            })
    }

    /// Those whose text holds the word.
    pub fn mentioning(word: &str) -> impl Iterator<Item = &'static BuiltInStub> {
        (0..FILES.len())
            .filter(move |&file| FILES[file].1.contains(word))
            .flat_map(classes_in)
            .filter(move |stub| stub.text.contains(word))
    }

    pub fn parsed(&self) -> &(SourceFile, Unit) {
        self.parsed.get_or_init(|| {
            let mut file = SourceFile::new(self.name.into(), self.text.into());
            let unit = syntax::parse_stub(&mut file);
            (file, unit)
        })
    }
}

/// A class starts at the margin, with its marks on the same line, and ends with a brace at the
/// margin or on that line.
fn classes_in(file: usize) -> &'static [BuiltInStub] {
    let (package, text) = FILES[file];
    CLASSES[file].get_or_init(|| {
        let (mut classes, mut open, mut offset) = (Vec::new(), None, 0);
        for line in text.split_inclusive('\n') {
            let end = offset + line.len();
            if !line.starts_with([' ', '/']) {
                open = open.or_else(|| Some((offset, declared_name(line)?)));
                if let Some((start, name)) = open.take_if(|_| line.trim_end().ends_with('}')) {
                    classes.push(BuiltInStub {
                        package,
                        name,
                        text: &text[start..end],
                        parsed: OnceLock::new(),
                    });
                }
            }
            offset = end;
        }
        classes
    })
}

fn declared_name(line: &str) -> Option<&str> {
    let is_keyword = |word: &&str| matches!(*word, "class" | "interface" | "@interface" | "enum");
    let mut words = line.split([' ', '<']).skip_while(|word| !is_keyword(word));
    words.nth(1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_file_is_listed_and_cut_into_all_its_classes() {
        let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("stubs");
        assert_eq!(folder.read_dir().unwrap().count(), FILES.len());
        for (index, (package, text)) in FILES.iter().enumerate() {
            let whole = syntax::parse_stub(&mut SourceFile::new("".into(), text.to_string()));
            assert_eq!(whole.package, *package);
            let outline = |unit: &Unit| {
                assert!(unit.errors.is_empty(), "{package}: {:?}", unit.errors);
                let classes = unit.classes.iter();
                Vec::from_iter(classes.map(|c| (c.name, c.methods.len(), c.annotations.len())))
            };
            let mut pieces = Vec::new();
            for stub in classes_in(index) {
                let found = BuiltInStub::around(&format!("{package}.{}", stub.name)).unwrap();
                assert!(std::ptr::eq(found, stub), "{} is there twice", stub.name);
                pieces.extend(outline(&stub.parsed().1));
            }
            assert_eq!(pieces, outline(&whole));
        }
    }
}
