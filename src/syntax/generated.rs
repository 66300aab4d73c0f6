//! The parts of a file's text that stand for Lombok's output. That text holds no grade: each of its
//! types takes its grades from the user's declaration that it is modelled on.

use super::tree::Name;
use crate::source::Span;

#[derive(Debug, Default)]
pub struct Generated {
    /// All that the user did not write, in order.
    pub spans: Vec<Span>,
    /// The fields and methods in it, in order.
    pub members: Vec<GeneratedMember>,
    /// It has a `@Delegate`, whose methods depend on other files.
    pub has_delegates: bool,
    /// It has an `@ExtensionMethod` or a `@Helper`, which change what calls mean.
    pub redirects_calls: bool,
    /// It has one from Lombok's packages that is newer than this model.
    pub has_unknown_annotations: bool,
    /// Why Lombok's real output may be different.
    pub doubt: Option<String>,
}

#[derive(Clone, Debug)]
pub struct GeneratedMember {
    pub span: Span,
    pub purpose: Purpose,
    /// For a field's type, or a method's result.
    pub result: Option<Model>,
    pub parameters: Vec<Model>,
    pub delegation: Option<Box<Delegation>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Purpose {
    /// Returns this field of its class.
    Getter(Name),
    /// Assigns this field of its class, and returns `this` or nothing.
    Setter(Name),
    /// Hands its arguments to the constructor that stands just before it.
    Factory,
    ToString,
    BuilderToString,
    HashCode,
    Delegate,
    /// From `@WithBy`, whose function takes no grades.
    WithBy,
    Other,
}

/// Where a generated type takes its grades from.
#[derive(Clone, Copy, Debug)]
pub struct Model {
    pub origin: Origin,
    /// The origin is in the class around the member's own, as for a builder.
    pub is_outer: bool,
    /// The text that holds the origin's grades.
    pub declaration: Span,
    pub share: Share,
}

/// A method goes by its position in its class.
#[derive(Clone, Copy, Debug)]
pub enum Origin {
    Field(Name),
    Parameter {
        method: usize,
        index: usize,
    },
    /// A constructor's parameter if it has grades, or else the field that it is stored in.
    StoredParameter {
        method: usize,
        index: usize,
        field: Name,
    },
    Result {
        method: usize,
    },
}

/// Which of the origin's grades are taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Share {
    All,
    /// Those that a value must have to be stored there.
    Stored,
    /// Those of one type argument.
    Argument(usize),
    /// The same, for the elements of a list.
    Elements(usize),
    /// Those of each type argument, for the wildcard at its position.
    Arguments,
}

#[derive(Clone, Debug)]
pub struct Delegation {
    /// The field or the method that gives the object to call.
    pub holder: Model,
    /// The method that is called and those that it overrides, each by binary class name and key.
    pub targets: Vec<(Name, String)>,
}

impl Generated {
    pub fn contains(&self, offset: u32) -> bool {
        let position = self.spans.partition_point(|span| span.end <= offset);
        self.spans
            .get(position)
            .is_some_and(|span| span.contains(offset))
    }

    pub fn member_at(&self, offset: u32) -> Option<&GeneratedMember> {
        let position = self
            .members
            .partition_point(|member| member.span.end <= offset);
        self.members
            .get(position)
            .filter(|member| member.span.contains(offset))
    }
}

impl GeneratedMember {
    pub fn models(&self) -> impl Iterator<Item = &Model> {
        let holder = self.delegation.iter().map(|found| &found.holder);
        self.result.iter().chain(&self.parameters).chain(holder)
    }

    pub fn models_mut(&mut self) -> impl Iterator<Item = &mut Model> {
        let holder = self.delegation.iter_mut().map(|found| &mut found.holder);
        let own = self.result.iter_mut().chain(&mut self.parameters);
        own.chain(holder)
    }
}

impl Purpose {
    /// A hash code gives little away, and a builder is seldom printed.
    pub fn only_warns(self) -> bool {
        matches!(self, Purpose::HashCode | Purpose::BuilderToString)
    }
}

impl Model {
    pub fn sharing(self, share: Share) -> Model {
        Model { share, ..self }
    }

    /// The same origin, for a member of a class inside the origin's.
    pub fn seen_from_inside(self) -> Model {
        Model {
            is_outer: true,
            ..self
        }
    }
}
