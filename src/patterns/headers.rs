//! The classes and receivers that a pattern can name. They have no written type to annotate.

use super::declarations::Kind;
use crate::generate::annotator::receiver_to_add;
use crate::model::{Program, Scope};
use crate::source::{FileId, Span};
use crate::syntax::tree::{ClassKind, Placement};

pub struct Header {
    /// `a.Lease`, or `a.Lease.isLate.this`.
    pub name: String,
    pub kind: Kind,
    pub is_graded: bool,
    pub scope: Scope,
    /// The annotation goes in before this, and is followed by `rest`.
    pub anchor: Span,
    pub rest: String,
}

pub fn headers(program: &Program, file: FileId) -> Vec<Header> {
    let mut found = Vec::new();
    for id in program.named_classes_in(file) {
        let Some((_, class)) = program.class(id).source() else {
            continue;
        };
        if class.kind == ClassKind::Annotation || class.placement == Placement::Implicit {
            continue;
        }
        let owner = program.canonical_name(id);
        let mut add = |name, kind, is_graded, anchor: Span, rest| {
            let scope = Scope {
                file,
                class: Some(id),
                offset: anchor.start,
            };
            if !program.is_generated(file.at(anchor)) {
                found.push(Header {
                    name,
                    kind,
                    is_graded,
                    scope,
                    anchor,
                    rest,
                });
            }
        };
        let is_graded = program.first_mark(file, &class.annotations).is_some();
        let start = Span {
            end: class.span.start + 1,
            ..class.span
        };
        add(owner.clone(), Kind::Class, is_graded, start, String::new());
        for method in program
            .methods(id)
            .filter(|&method| program.method(method).has_receiver())
        {
            let Some((_, written)) = program.method_declaration(method) else {
                continue;
            };
            let name = format!("{owner}.{}.this", written.name.name);
            if let Some(receiver) = &written.receiver {
                let is_graded = program.first_mark(file, &receiver.ty.annotations).is_some();
                add(
                    name,
                    Kind::Receiver,
                    is_graded,
                    receiver.ty.span,
                    String::new(),
                );
            } else if let Some((anchor, rest)) = receiver_to_add(program, method) {
                add(name, Kind::Receiver, false, anchor.span, rest);
            }
        }
    }
    found
}
