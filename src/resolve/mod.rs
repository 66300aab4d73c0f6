//! Turns the body of one member into a typed tree: names, overloads, type inference, implicit calls.
//! Grades pass through as marks on types.

mod accessors;
mod calls;
mod closures;
mod constructors;
mod expressions;
mod hints;
mod inference;
mod members;
mod names;
mod openings;
mod overloads;
mod patterns;
mod resolver;
mod results;
mod shape;
mod statements;
mod typed;
mod unfinished;

pub use openings::{OpenDeclarations, Proposals};
pub use typed::*;

use crate::model::reads::Read;
use crate::model::{
    ClassId, FieldId, Mark, MarkValue, Member, MethodId, Program, Signature, Type, TypeVariable,
};
use crate::source::{FileId, Span};
use crate::syntax::{
    self,
    tree::{Identifier, Name},
};

/// Parses the body first if it was deferred. Gives nothing for a member of a library class.
pub fn body(program: &Program, member: Member, settings: Settings) -> Option<Body> {
    parsed_body(
        program,
        member,
        &deferred_statements(program, member),
        settings,
        None,
    )
}

/// Empty if the body was parsed with its file. One that does not parse is reported there.
pub fn deferred_statements(program: &Program, member: Member) -> Vec<syntax::tree::Stmt> {
    let parse = || {
        let (file, _) = program.class(member.class()).source()?;
        let span = deferred_body(program, member)?;
        syntax::parse_bodies(program.file(file).text(), &[span])?.pop()
    };
    parse().unwrap_or_default()
}

/// Like [`body`], given the statements of a deferred body.
pub fn parsed_body(
    program: &Program,
    member: Member,
    deferred: &[syntax::tree::Stmt],
    settings: Settings,
    proposals: Option<&Proposals>,
) -> Option<Body> {
    let (file, _) = program.class(member.class()).source()?;
    program.note(Read::Code(program.root_of(member)));
    Some(resolver::Resolver::new(program, file, deferred, settings, proposals).body(member))
}

pub fn deferred_body(program: &Program, member: Member) -> Option<Span> {
    let Member::Method(method) = member else {
        return None;
    };
    program.method_declaration(method)?.1.deferred_body()
}

/// Makes the supertype of `new Base<>() {}` or `outer.new Inner() {}` known, which only the body around it tells.
pub fn settle(program: &Program, class: ClassId) {
    if program.awaits_inference(class)
        && let Some(member) = program.member_around(class)
    {
        body(program, member, Settings::default());
    }
}

#[derive(Clone, Copy, Default)]
pub struct Settings {
    /// Gives every mention of this variable the opaque grade.
    pub opaque: Option<TypeVariable>,
    /// Gives `this` in this class contents of the opaque grade, as a subclass may.
    pub holder: Option<ClassId>,
    /// Gives the contents of this method's result the opaque grade.
    pub maker: Option<MethodId>,
    pub lists_references: bool,
}

impl Settings {
    /// The type of `this` in the class.
    pub fn own_type(self, program: &Program, class: ClassId) -> Type {
        let own = self.apply(&program.own_type(class));
        if self.holder != Some(class) {
            return own;
        }
        // A second bound that adds no member, and carries the grade.
        let hidden =
            Type::raw(program.known.object).graded(Some(Mark::unplaced(MarkValue::Opaque)));
        Type::Intersection([own, hidden].into())
    }

    /// The type of what the method's body must return.
    fn result(self, program: &Program, method: MethodId, signature: &Signature) -> Type {
        let result = self.apply(&signature.result_inside());
        if self.maker != Some(method) {
            return result;
        }
        let opaque = Some(Mark::unplaced(MarkValue::Opaque));
        match result.bare() {
            // An accumulator.
            Type::Class(class, _) if program.type_variables(*class).is_empty() => {
                let held = Type::raw(program.known.object).graded(opaque);
                Type::Class(*class, [held].into_iter().collect())
            }
            _ => result.map_slots(&mut |_, slot| slot.clone().graded(opaque)),
        }
    }

    /// Grades the ungraded mentions of the opaque variable.
    pub fn apply(self, ty: &Type) -> Type {
        let Some(opaque) = self.opaque.map(Type::Variable) else {
            return ty.clone();
        };
        let mark = Some(Mark::unplaced(MarkValue::Opaque));
        ty.map(&mut |part| match part.bare() {
            Type::Wildcard(Some((_, bound))) if **bound == opaque => {
                Some(part.clone().graded(part.mark().or(mark)))
            }
            bare => (*bare == opaque).then(|| part.clone().graded(part.mark().or(mark))),
        })
    }
}
