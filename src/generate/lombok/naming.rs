//! The names of accessors, which `@Accessors` and `lombok.config` can change.

use super::host::{Host, Property};
use super::options::Options;

#[rustfmt::skip]
const RESERVED: [&str; 54] = [
    "_", "abstract", "assert", "boolean", "break", "byte", "case", "catch", "char", "class", "const", "continue",
    "default", "do", "double", "else", "enum", "extends", "false", "final", "finally", "float", "for", "goto", "if",
    "implements", "import", "instanceof", "int", "interface", "long", "native", "new", "null", "package", "private",
    "protected", "public", "return", "short", "static", "strictfp", "super", "switch", "synchronized", "this",
    "throw", "throws", "transient", "true", "try", "void", "volatile", "while",
];

/// How the accessors of one field are named and shaped.
pub struct Style {
    /// The field's name without its prefix. Nothing if it has none of the prefixes, and so no accessors.
    pub stem: Option<String>,
    pub is_fluent: bool,
    pub is_chained: bool,
    pub is_final: bool,
    is_boolean: bool,
    follows_bean_rules: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Accessor {
    Getter,
    Setter,
    With,
    WithBy,
}

impl Style {
    /// Each option comes from the nearest `@Accessors` that gives it.
    pub fn of(host: &Host, field: &Property) -> Style {
        let (source, config) = (host.source, host.source.config);
        let around = std::iter::successors(Some(host.class), |class| {
            Some(&source.unit.classes[class.enclosing?])
        });
        let on_classes = around.filter_map(|class| source.find(&class.annotations, "Accessors"));
        let on_field = host.on(field, "Accessors");
        let written: Vec<Options> = on_field.into_iter().chain(on_classes).collect();
        let flag = |name| written.iter().find_map(|options| options.flag(name));
        let prefixes = written.iter().find_map(|options| options.strings("prefix"));
        let prefixes = prefixes
            .as_deref()
            .unwrap_or(config.list("lombok.accessors.prefix"));
        let always_fluent = config.flag("lombok.accessors.fluent");
        let chain = flag("chain").or(flag("fluent"));
        let chain = chain.or(config.flag("lombok.accessors.chain"));
        Style {
            stem: without_prefix(&field.name, prefixes),
            is_fluent: flag("fluent").or(always_fluent) == Some(true),
            is_chained: chain.or(always_fluent) == Some(true),
            is_final: flag("makeFinal").or(config.flag("lombok.accessors.makeFinal")) == Some(true),
            is_boolean: field.is_boolean() && !config.is("lombok.getter.noIsPrefix", "true"),
            follows_bean_rules: config.is("lombok.accessors.capitalization", "beanspec"),
        }
    }

    /// The name that is generated, then the others under which a written method takes its place.
    pub fn names(&self, accessor: Accessor) -> Vec<String> {
        let Some(stem) = &self.stem else {
            return Vec::new();
        };
        let after_is = stem
            .strip_prefix("is")
            .filter(|rest| self.is_boolean && rest.starts_with(|next: char| !next.is_lowercase()));
        if self.is_fluent && matches!(accessor, Accessor::Getter | Accessor::Setter) {
            let stems = [stem.as_str()].into_iter().chain(after_is);
            return stems.map(String::from).collect();
        }
        let prefixes: &[&str] = match accessor {
            Accessor::Getter if self.is_boolean => &["is", "get"],
            Accessor::Getter => &["get"],
            Accessor::Setter => &["set"],
            Accessor::With | Accessor::WithBy => &["with"],
        };
        let suffix = if accessor == Accessor::WithBy {
            "By"
        } else {
            ""
        };
        let stems = after_is.into_iter().chain([stem.as_str()]);
        stems
            .flat_map(|stem| {
                prefixes
                    .iter()
                    .map(move |prefix| self.joined(prefix, stem) + suffix)
            })
            .collect()
    }

    /// `get` and `name` give `getName`.
    pub fn joined(&self, prefix: &str, stem: &str) -> String {
        let is_second_upper = stem.chars().nth(1).is_some_and(char::is_uppercase);
        if prefix.is_empty() || (self.follows_bean_rules && is_second_upper) {
            format!("{prefix}{stem}")
        } else {
            format!("{prefix}{}", capitalised(stem))
        }
    }
}

pub fn capitalised(word: &str) -> String {
    let mut letters = word.chars();
    let first = letters.next().into_iter().flat_map(char::to_uppercase);
    first.chain(letters).collect()
}

pub fn is_identifier(word: &str) -> bool {
    let is_part = |letter: char| letter.is_alphanumeric() || letter == '_' || letter == '$';
    word.starts_with(|first: char| !first.is_numeric())
        && word.chars().all(is_part)
        && !RESERVED.contains(&word)
}

/// A prefix that ends in a letter must end a word: `m` is one of `mName`, but not of `mode`.
fn without_prefix(name: &str, prefixes: &[String]) -> Option<String> {
    if prefixes.is_empty() {
        return Some(name.into());
    }
    prefixes.iter().find_map(|prefix| {
        let mut rest = name.strip_prefix(prefix.as_str())?.chars();
        let first = rest.next()?;
        if prefix.is_empty() {
            return Some(name.into());
        }
        let is_mid_word = prefix.ends_with(char::is_alphabetic) && first.is_lowercase();
        (!is_mid_word).then(|| first.to_lowercase().chain(rest).collect())
    })
}
