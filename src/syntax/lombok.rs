//! Which annotations are Lombok's. Like Lombok itself this goes by the imports, so no jar is needed.

use super::tree::{Annotation, AnnotationIndex, ClassKind, Name, TypeKind, TypeRef, Unit};

/// Each package with its annotations. One name in two packages is one annotation.
#[rustfmt::skip]
const ANNOTATIONS: [(&str, &[&str]); 9] = [
    ("lombok", &[
        "AllArgsConstructor", "Builder", "Builder.Default", "Builder.ObtainVia", "Cleanup", "CustomLog", "Data",
        "Delegate", "EqualsAndHashCode", "EqualsAndHashCode.Exclude", "EqualsAndHashCode.Include", "Generated",
        "Getter", "Locked", "Locked.Read", "Locked.Write", "NoArgsConstructor", "NonNull", "RequiredArgsConstructor",
        "Setter", "Singular", "SneakyThrows", "Synchronized", "ToString", "ToString.Exclude", "ToString.Include",
        "Value", "With", "val", "var",
    ]),
    ("lombok.experimental", &[
        "Accessors", "Delegate", "ExtensionMethod", "FieldDefaults", "FieldNameConstants",
        "FieldNameConstants.Exclude", "FieldNameConstants.Include", "Helper", "NonFinal", "PackagePrivate",
        "StandardException", "SuperBuilder", "Tolerate", "UtilityClass", "WithBy", "Wither", "var",
    ]),
    ("lombok.extern.apachecommons", &["CommonsLog"]),
    ("lombok.extern.flogger", &["Flogger"]),
    ("lombok.extern.jackson", &["Jacksonized"]),
    ("lombok.extern.java", &["Log"]),
    ("lombok.extern.jbosslog", &["JBossLog"]),
    ("lombok.extern.log4j", &["Log4j", "Log4j2"]),
    ("lombok.extern.slf4j", &["Slf4j", "XSlf4j"]),
];

impl Unit {
    pub fn uses_lombok(&self) -> bool {
        let imported = self.imports.iter().map(|import| import.path.first());
        let qualified = self.annotations.iter().map(|found| found.path.first());
        imported
            .chain(qualified)
            .flatten()
            .any(|name| name == "lombok")
    }

    /// The name without its package, as in `ToString.Exclude`, if the path means an annotation of Lombok.
    pub fn lombok_name(&self, path: &[Name]) -> Option<&'static str> {
        let name = match self.spelled_out(path) {
            Some(full) => known_name(&full),
            None => self
                .imports
                .iter()
                .filter(|import| import.on_demand && is_in_lombok(&import.path))
                .find_map(|import| known_name(&[&import.path, path].concat())),
        }?;
        let mut declared = self.classes.iter();
        let is_hidden =
            declared.any(|class| class.kind == ClassKind::Annotation && class.name == path[0]);
        (!is_hidden).then_some(name)
    }

    /// Whether it comes from one of Lombok's packages, but is not in the list above.
    pub fn is_unknown_to_lombok(&self, path: &[Name]) -> bool {
        self.spelled_out(path)
            .is_some_and(|full| is_in_lombok(&full) && known_name(&full).is_none())
    }

    pub fn lombok_annotation(&self, among: &[AnnotationIndex], name: &str) -> Option<&Annotation> {
        let mut annotations = among.iter().map(|&index| &self.annotations[index]);
        annotations.find(|found| self.is_lomboks(found, name))
    }

    pub fn is_lomboks(&self, annotation: &Annotation, name: &str) -> bool {
        let last = annotation.path.last();
        last.is_some_and(|last| name.ends_with(last.as_str()))
            && self.lombok_name(&annotation.path) == Some(name)
    }

    /// Whether it is Lombok's, and so understood even if no jar declares it.
    pub fn needs_no_class(&self, annotation: &Annotation) -> bool {
        self.lombok_name(&annotation.path).is_some()
            || (annotation.is_wrapper() && self.uses_lombok())
    }

    /// Whether the type of a local is Lombok's `val` or `var`.
    pub fn is_lombok_local(&self, ty: &TypeRef) -> bool {
        let TypeKind::Named(segments) = &ty.kind else {
            return false;
        };
        let is_spelled_so = segments
            .last()
            .is_some_and(|last| last.name == "val" || last.name == "var");
        let path = || Vec::from_iter(segments.iter().map(|segment| segment.name));
        is_spelled_so && self.lombok_name(&path()).is_some()
    }

    /// The full name, if the path is one or starts with a name that is imported singly.
    pub fn spelled_out(&self, path: &[Name]) -> Option<Vec<Name>> {
        let (first, rest) = path.split_first()?;
        let mut single = self.imports.iter().filter(|import| !import.on_demand);
        match single.find(|import| import.path.last() == Some(first)) {
            Some(import) => Some([&import.path, rest].concat()),
            None => {
                (!rest.is_empty() && first.starts_with(char::is_lowercase)).then(|| path.to_vec())
            }
        }
    }
}

impl Annotation {
    /// Whether it is the made-up one in `onMethod = @__(…)`.
    pub fn is_wrapper(&self) -> bool {
        matches!(&self.path[..], [only] if only.chars().all(|letter| "_xX".contains(letter)))
    }
}

impl TypeRef {
    /// Those among the modifiers of the declaration that has this type.
    pub fn leading_annotations(&self) -> &[AnnotationIndex] {
        match &self.kind {
            TypeKind::Array(element) => element.leading_annotations(),
            _ => &self.annotations,
        }
    }
}

pub fn is_in_lombok(path: &[Name]) -> bool {
    path.first().is_some_and(|first| first == "lombok")
}

fn known_name(full: &[Name]) -> Option<&'static str> {
    if !is_in_lombok(full) {
        return None;
    }
    let dotted = Vec::from_iter(full.iter().map(Name::as_str)).join(".");
    ANNOTATIONS.iter().find_map(|(package, names)| {
        let rest = dotted.strip_prefix(package)?.strip_prefix('.')?;
        names.iter().copied().find(|&name| name == rest)
    })
}
