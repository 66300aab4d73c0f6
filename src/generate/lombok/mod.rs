//! Writes what Lombok would generate into a file's text, so that every later stage sees ordinary
//! members. Bodies do what Lombok's do with each value, and no more than that.

mod accessors;
mod builders;
mod config;
mod constructors;
mod delegates;
mod draft;
mod extras;
mod host;
mod modifiers;
mod naming;
mod options;
mod shown;
mod singular;
mod steps;
mod storing;
mod super_builders;
#[cfg(test)]
mod tests;

pub use config::Configs;
pub use delegates::{Delegated, delegated_methods};

use crate::source::SourceFile;
use crate::syntax::tree::{Placement, Unit};
use draft::{Bodies, Insertions};
use host::{Host, Source};

/// Takes a parsed file that uses Lombok, and gives the tree of its new text, for which it calls `parse`.
pub fn expand(
    file: &mut SourceFile,
    mut unit: Unit,
    configs: &Configs,
    delegated: &Delegated,
    parse: impl Fn(&str) -> Unit,
) -> Unit {
    let config = configs.of_source(&file.name);
    modifiers::apply(&mut unit, file.text(), &config);
    let source = Source {
        text: file.text(),
        unit: &unit,
        config: &config,
    };
    let (rewrite, mut generated) = insertions(source, file, delegated).written_into(file.text());
    let has = |name| {
        let mut annotations = unit.annotations.iter();
        annotations.any(|found| unit.is_lomboks(found, name))
    };
    generated.has_delegates = has("Delegate");
    generated.redirects_calls = has("ExtensionMethod") || has("Helper");
    let mut annotations = unit.annotations.iter();
    generated.has_unknown_annotations =
        annotations.any(|found| unit.is_unknown_to_lombok(&found.path));
    generated.doubt = config.trouble.clone();
    if generated.spans.is_empty() {
        unit.generated = generated;
        return unit;
    }
    let mut expanded = parse(&rewrite.0);
    if !expanded.errors.is_empty() {
        unit.generated.doubt = Some("the code that it asks for is not valid Java".into());
        return unit;
    }
    file.rewrite(rewrite);
    expanded.generated = generated;
    modifiers::apply(&mut expanded, file.text(), &config);
    expanded
}

/// In Lombok's own order, since each step leaves alone what exists by then.
fn insertions(source: Source, file: &SourceFile, delegated: &Delegated) -> Insertions {
    let (mut bodies, mut insertions) = (Bodies::new(source), Insertions::default());
    for (index, class) in source.unit.classes.iter_enumerated() {
        if class.placement == Placement::Implicit {
            continue;
        }
        let host = Host::new(source, index);
        builders::add(&host, &mut bodies);
        super_builders::add(&host, &mut bodies);
        extras::add_field_names(&host, &mut bodies);
        let body = bodies.of(index);
        constructors::add(&host, body);
        accessors::add(&host, body);
        shown::add(&host, body);
        extras::add_logger(&host, body);
        extras::mark_for_jackson(&host, &mut insertions);
        delegates::add(&host, file, delegated, body);
    }
    bodies.insert_into(&mut insertions);
    insertions
}
