//! Guesses from names and types which declarations hold credentials.

use crate::model::Program;
use crate::patterns::{Declaration, Kind, declarations};
use crate::syntax::tree::{Flags, Primitive, TypeKind};
use std::collections::BTreeSet;

/// How such a name ends, in lower case and without underscores.
const LIKELY: &str = "password passwd pwd passphrase secret credential credentials apikey secretkey \
    secretaccesskey privatekey signingkey encryptionkey accesstoken refreshtoken authtoken apitoken \
    bearertoken sessiontoken";
/// Parsers have tokens too.
const DOUBTFUL: &str = "token accesskey";

/// Patterns.
#[derive(Default)]
pub struct Proposals {
    pub likely: BTreeSet<String>,
    pub doubtful: BTreeSet<String>,
}

impl Proposals {
    pub fn for_program(program: &Program) -> Proposals {
        let mut proposals = Proposals::default();
        let files = program.inputs.sources();
        for declaration in files.flat_map(|file| declarations(program, file)) {
            let word = declaration.identifier.name.to_lowercase().replace('_', "");
            let is_among = |endings: &str| endings.split(' ').any(|end| word.ends_with(end));
            if declaration.is_graded || !holds_text(&declaration) {
                continue;
            }
            let (name, flags) = (declaration.name, declaration.flags);
            let (pattern, is_doubtful) = match (declaration.kind, name.rsplit_once('.')) {
                // A constant called `PASSWORD` is most often the name of a setting.
                (Kind::Field, _) => (name, flags.has(Flags::STATIC) && flags.has(Flags::FINAL)),
                // A grade on a method without a body would vouch for code that is not seen.
                (Kind::Parameter, Some((method, own))) if !flags.has(Flags::ABSTRACT) => {
                    (format!("{method}({own})"), false)
                }
                _ => continue,
            };
            if is_among(LIKELY) && !is_doubtful {
                proposals.likely.insert(pattern);
            } else if is_among(LIKELY) || is_among(DOUBTFUL) {
                proposals.doubtful.insert(pattern);
            }
        }
        proposals
    }
}

fn holds_text(declaration: &Declaration) -> bool {
    match &declaration.graded_type.kind {
        TypeKind::Named(path) => path
            .last()
            .is_some_and(|last| matches!(last.name.as_str(), "String" | "CharSequence")),
        kind => matches!(kind, TypeKind::Primitive(Primitive::Char | Primitive::Byte)),
    }
}
