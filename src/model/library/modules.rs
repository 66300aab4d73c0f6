//! Java modules, as far as `import module` needs them.

use super::{Entry, Library, class_file};
use crate::syntax::lexer::tokens;
use std::collections::BTreeSet;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Module {
    pub name: String,
    /// The dotted packages that it exports to all.
    pub exports: Vec<String>,
    /// The modules that it requires transitively.
    pub transitive: Vec<String>,
    pub is_automatic: bool,
}

/// The dotted packages that importing these modules brings in.
pub fn imported_packages(
    mut names: Vec<String>,
    library: &Library,
    find: impl Fn(&str) -> Option<Module>,
) -> Vec<String> {
    let (mut packages, mut has_automatic, mut next) = (Vec::new(), false, 0);
    while let Some(name) = names.get(next) {
        let module = find(name).unwrap_or_default();
        packages.extend(module.exports);
        has_automatic |= module.is_automatic;
        let new: Vec<String> = module
            .transitive
            .into_iter()
            .filter(|name| !names.contains(name))
            .collect();
        names.extend(new);
        next += 1;
    }
    // One automatic module brings in all the others. They come last, as some may be only on the class path.
    let others = library
        .modules
        .iter()
        .filter(|module| has_automatic && module.is_automatic);
    packages.extend(others.flat_map(|module| module.exports.iter().cloned()));
    packages
}

impl Library {
    pub fn jdk_module(&self, name: &str) -> Option<Module> {
        class_file::module(&self.jdk.module_descriptor(name)?.ok()?)
    }

    pub fn classpath_module(&self, name: &str) -> Option<Module> {
        self.modules
            .iter()
            .find(|module| module.name == name)
            .cloned()
    }
}

impl Module {
    /// Reads the text of a `module-info.java`.
    pub fn declared_in(text: &str) -> Option<Module> {
        let words: Vec<&str> = tokens(text).map(|token| token.text).collect();
        let body = words.iter().rposition(|&word| word == "{")?;
        let is_keyword = |pair: &[&str]| pair[0] == "module" && pair[1] != ".";
        let keyword = words[..body].windows(2).rposition(is_keyword)?;
        let mut module = Module {
            name: words[keyword + 1..body].concat(),
            ..Module::default()
        };
        // The words of one name have dots between them, which `to` has not.
        let is_one_name = |words: &[&str]| words.iter().skip(1).step_by(2).all(|&word| word == ".");
        for directive in words[body + 1..].split(|&word| word == ";") {
            match directive {
                ["exports", package @ ..] if is_one_name(package) => {
                    module.exports.push(package.concat())
                }
                ["requires", "transitive", "static", name @ ..]
                | ["requires", "static", "transitive", name @ ..]
                | ["requires", "transitive", name @ ..] => module.transitive.push(name.concat()),
                _ => {}
            }
        }
        Some(module)
    }

    pub(super) fn compiled_in(entries: &[Entry]) -> Option<Module> {
        class_file::module(
            &entries
                .iter()
                .find_map(|entry| entry.read("module-info.class").ok()?)?,
        )
    }

    pub(super) fn automatic(name: String, entries: &[Entry]) -> Module {
        let packages = entries
            .iter()
            .flat_map(|entry| &entry.packages)
            .filter(|package| !package.is_empty());
        let exports: BTreeSet<String> = packages.map(|package| package.replace('/', ".")).collect();
        Module {
            name,
            exports: Vec::from_iter(exports),
            transitive: Vec::new(),
            is_automatic: true,
        }
    }

    /// Takes a jar's name without `.jar`. The version is dropped, and what is no letter or digit becomes a dot.
    pub(super) fn name_for_jar(jar: &str) -> String {
        let starts_version = |&dash: &usize| {
            let number = jar[dash + 1..].split('.').next().unwrap_or_default();
            !number.is_empty() && number.bytes().all(|byte| byte.is_ascii_digit())
        };
        let end = jar
            .match_indices('-')
            .map(|(dash, _)| dash)
            .find(starts_version)
            .unwrap_or(jar.len());
        let words = jar[..end]
            .split(|letter: char| !letter.is_ascii_alphanumeric())
            .filter(|word| !word.is_empty());
        words.collect::<Vec<_>>().join(".")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_jar_is_named_as_by_the_module_finder() {
        let jars = ["foo-bar-1.2.3-SNAPSHOT", "foo-2", "log4j-2api_x", "-a..b-"];
        assert_eq!(
            jars.map(Module::name_for_jar),
            ["foo.bar", "foo", "log4j.2api.x", "a.b"]
        );
    }

    #[test]
    fn a_declaration_gives_what_every_importer_sees() {
        let text =
            "import module x; @A({1}) open module a.module { exports a.to; exports b to c; opens d;
            requires e; requires static transitive f.g; /* exports h; */ requires transitive i; }";
        let module = Module::declared_in(text).unwrap();
        assert_eq!(
            (module.name.as_str(), module.exports),
            ("a.module", vec!["a.to".to_owned()])
        );
        assert_eq!(module.transitive, ["f.g", "i"]);
    }
}
