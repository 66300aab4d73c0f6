//! What a stub can say of a library, beyond grades.

use crate::syntax::tree::Name;

/// What the library does with an argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ParameterUse {
    Reads,
    Calls(Name),
    /// It is handed to the code of the other such arguments, or of the receiver's elements.
    Compared,
    /// It is tested for null and handed back.
    NullChecked,
    Writes,
    /// It is a function. A fed one is called with values that have the receiver's own grade.
    Runs {
        is_fed: bool,
        result: FunctionResult,
    },
    /// Its members are read by reflection.
    Exposed(View),
    /// It names fields that reflection leaves out.
    Hides,
}

/// What becomes of a function's result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FunctionResult {
    AsDeclared,
    Tested,
    /// It goes into the result of the call, as a `@Poly` argument does.
    Yielded,
}

/// Who else may refer to a result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum ResultOrigin {
    #[default]
    Unknown,
    /// No one.
    Fresh,
    /// It is a copy of the receiver.
    Copy,
    /// It is the receiver, an accumulator, or another view of what that holds.
    Receiver,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ClassTrait {
    /// Its objects keep what they are given.
    Accumulator,
    /// Nothing can be put into its objects.
    Immutable,
}

/// The members that some library reads by reflection.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum View {
    Jackson,
    Gson,
    Serialization,
    /// Those that are neither static nor transient.
    Fields,
    AllFields,
}

/// An annotation that makes the result of a method be read by reflection.
pub struct Exposure {
    pub view: View,
    /// If there are any: simple names, one of which must also annotate the method or its class, or
    /// be a class of the result.
    pub with: Vec<String>,
}

impl View {
    pub const ALL: [View; 5] = [
        View::Jackson,
        View::Gson,
        View::Serialization,
        View::Fields,
        View::AllFields,
    ];

    /// As stubs and exports write it.
    pub fn name(self) -> &'static str {
        match self {
            View::Jackson => "JACKSON",
            View::Gson => "GSON",
            View::Serialization => "SERIALIZATION",
            View::Fields => "FIELDS",
            View::AllFields => "ALL_FIELDS",
        }
    }

    pub fn named(name: &str) -> Option<View> {
        View::ALL.into_iter().find(|view| view.name() == name)
    }
}
