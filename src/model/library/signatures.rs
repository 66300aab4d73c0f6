//! The stored form of a module's graded signatures. `docs/modules.md` specifies it.

use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

pub const PATH: &str = "META-INF/gradus/signatures.json";
/// Each format only adds keys to the one before, so one reader serves them all.
pub const FORMAT: u32 = 2;

#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "camelCase")]
pub struct Signatures {
    pub format: u32,
    /// The binary names of the kinds, factories and homomorphisms.
    pub grade_classes: Vec<String>,
    pub grades: Vec<StoredGrade>,
    pub classes: BTreeMap<String, StoredClass>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "camelCase")]
pub enum StoredGrade {
    Count(u32),
    /// Java text that needs no import, to be compiled in `package`.
    Expression {
        text: String,
        package: String,
    },
    Poly,
    Borrowed,
}

/// From a place in a type to an index in `grades`. The place is empty for the type itself, and each
/// step, after a `/`, picks a type argument or, with 0, an array's element.
pub type StoredType = BTreeMap<String, usize>;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default, rename_all = "camelCase")]
pub struct StoredClass {
    /// For an annotation type, the grade that it is an alias of.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub grade: Option<usize>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub supertypes: BTreeMap<String, StoredType>,
    /// For each type parameter, whether it accepts a graded argument.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub opaque: Vec<bool>,
    /// For each type parameter, the grades inside its bound.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub bounds: Vec<StoredType>,
    /// For each type parameter, the views in which reflection reads its values.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub exposes: Vec<Vec<String>>,
    /// Its `writeObject` takes the place of its fields in Java serialisation.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub writes_own_fields: bool,
    /// Like [`StoredMethod::shares_this`], for the code that runs whatever a subclass overrides.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub shares_this: bool,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub fields: BTreeMap<String, StoredType>,
    /// By name and erased parameter types: `put(java.lang.String,int[])`.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub methods: BTreeMap<String, StoredMethod>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default, rename_all = "camelCase")]
pub struct StoredMethod {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub receiver: Option<usize>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub parameters: Vec<StoredType>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub result: StoredType,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub opaque: Vec<bool>,
    /// For each type parameter, the grades inside its bound.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub bounds: Vec<StoredType>,
    /// For each type parameter, the views in which reflection reads its values.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub exposes: Vec<Vec<String>>,
    /// Its result may show what the class's type arguments hold.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub shows_arguments: bool,
    /// It uses a `@Poly` argument more than once.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub copies: bool,
    /// For a storing constructor, the field (`a.Class#field`) that each parameter is stored in.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stores: Option<Vec<Option<String>>>,
    /// It is a record's implicit accessor, and so a field read.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub reads_field: bool,
    /// It is a getter from Lombok, for this field of its class.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gets: Option<String>,
    /// It is a setter or a builder's step from Lombok, for this field of its class.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sets: Option<String>,
    /// The binary names of what `@SneakyThrows` lets it throw.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub throws: Vec<String>,
    /// It lets `this` go where graded contents that a subclass adds would be lost.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub shares_this: bool,
    /// It uses `this` more than once, though a library's functional interface may reach it.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub reuses_this: bool,
}

/// Why a jar has no export to use.
#[derive(Clone, Debug)]
pub enum ExportFault {
    Absent,
    Unreadable(String),
    Damaged(String),
    /// A grade or a place in a type.
    OutOfRange,
    Format(u64),
}

impl Signatures {
    pub fn parse(bytes: &[u8]) -> Result<Signatures, ExportFault> {
        #[derive(Deserialize)]
        struct Version {
            format: u64,
        }
        let damaged = |error: serde_json::Error| ExportFault::Damaged(error.to_string());
        let Version { format } = serde_json::from_slice(bytes).map_err(damaged)?;
        if !(1..=u64::from(FORMAT)).contains(&format) {
            return Err(ExportFault::Format(format));
        }
        let signatures: Signatures = serde_json::from_slice(bytes).map_err(damaged)?;
        if !signatures
            .classes
            .values()
            .all(|class| class.is_within(signatures.grades.len()))
        {
            return Err(ExportFault::OutOfRange);
        }
        Ok(signatures)
    }
}

impl StoredClass {
    fn is_within(&self, grades: usize) -> bool {
        let of_methods = self.methods.values().flat_map(|method| {
            method
                .parameters
                .iter()
                .chain([&method.result])
                .chain(&method.bounds)
        });
        let mut places = self
            .supertypes
            .values()
            .chain(self.fields.values())
            .chain(&self.bounds)
            .chain(of_methods)
            .flatten();
        self.methods
            .values()
            .map(|method| method.receiver)
            .chain([self.grade])
            .flatten()
            .all(|grade| grade < grades)
            && places.all(|(place, &grade)| grade < grades && steps(place).is_some())
    }
}

pub fn steps(place: &str) -> Option<Vec<usize>> {
    let mut steps = place.split('/');
    steps.next().filter(|first| first.is_empty())?;
    steps.map(|step| step.parse().ok()).collect()
}
