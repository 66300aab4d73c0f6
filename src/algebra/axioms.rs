//! The laws of a grade algebra and of a homomorphism, as data.

use Claim::{AtMost, Equal, Listed};
use Term::{Image, One, Product, Quotient, Sum, Unrestricted, Zero};

pub struct Law {
    /// Completes "it is not true that …".
    pub name: &'static str,
    /// The method that is most likely at fault.
    pub method: &'static str,
    pub arity: usize,
    pub premises: &'static [Claim],
    pub claim: Claim,
}

pub enum Claim {
    Equal(Term, Term),
    AtMost(Term, Term),
    /// It is among the grades that the kind lists.
    Listed(Term),
}

pub enum Term {
    Variable(usize),
    Zero,
    One,
    Unrestricted,
    /// The zero of the kind that a homomorphism goes to.
    TargetZero,
    TargetOne,
    Sum(&'static Term, &'static Term),
    Product(&'static Term, &'static Term),
    Quotient(&'static Term, &'static Term),
    Image(&'static Term),
}

pub const VARIABLES: [&str; 3] = ["r", "s", "t"];

const R: Term = Term::Variable(0);
const S: Term = Term::Variable(1);
const T: Term = Term::Variable(2);

/// Equality is `leq` both ways, so no other law means anything unless these hold.
pub const OF_ORDER: &[Law] = &[
    law("the order is reflexive", "leq", 1, &[], AtMost(R, R)),
    law(
        "the order is transitive",
        "leq",
        3,
        &[AtMost(R, S), AtMost(S, T)],
        AtMost(R, T),
    ),
];

pub const ZERO_IS_LEAST: Law = law("zero is the least grade", "zero", 1, &[], AtMost(Zero, R));

/// Takes the place of [`ZERO_IS_LEAST`] in a kind with debts.
pub const UNRESTRICTED_OWES_NOTHING: Law = law(
    "the unrestricted grade allows no use",
    "unrestricted",
    0,
    &[],
    AtMost(Zero, Unrestricted),
);

pub const OF_KIND: &[Law] = &[
    law(
        "zero is neutral in a sum",
        "sum",
        1,
        &[],
        Equal(Sum(&Zero, &R), R),
    ),
    law(
        "the sum is commutative",
        "sum",
        2,
        &[],
        Equal(Sum(&R, &S), Sum(&S, &R)),
    ),
    law(
        "the sum is associative",
        "sum",
        3,
        &[],
        Equal(Sum(&Sum(&R, &S), &T), Sum(&R, &Sum(&S, &T))),
    ),
    law(
        "the sum is monotone",
        "sum",
        3,
        &[AtMost(R, S)],
        AtMost(Sum(&R, &T), Sum(&S, &T)),
    ),
    law(
        "one is neutral on the left of a product",
        "mult",
        1,
        &[],
        Equal(Product(&One, &R), R),
    ),
    law(
        "one is neutral on the right of a product",
        "mult",
        1,
        &[],
        Equal(Product(&R, &One), R),
    ),
    law(
        "zero absorbs on the left of a product",
        "mult",
        1,
        &[],
        Equal(Product(&Zero, &R), Zero),
    ),
    law(
        "zero absorbs on the right of a product",
        "mult",
        1,
        &[],
        Equal(Product(&R, &Zero), Zero),
    ),
    law(
        "the product is associative",
        "mult",
        3,
        &[],
        Equal(Product(&Product(&R, &S), &T), Product(&R, &Product(&S, &T))),
    ),
    law(
        "the product distributes over a sum on its right",
        "mult",
        3,
        &[],
        Equal(
            Product(&R, &Sum(&S, &T)),
            Sum(&Product(&R, &S), &Product(&R, &T)),
        ),
    ),
    law(
        "the product distributes over a sum on its left",
        "mult",
        3,
        &[],
        Equal(
            Product(&Sum(&R, &S), &T),
            Sum(&Product(&R, &T), &Product(&S, &T)),
        ),
    ),
    law(
        "the product is monotone on the left",
        "mult",
        3,
        &[AtMost(R, S)],
        AtMost(Product(&R, &T), Product(&S, &T)),
    ),
    law(
        "the product is monotone on the right",
        "mult",
        3,
        &[AtMost(R, S)],
        AtMost(Product(&T, &R), Product(&T, &S)),
    ),
];

/// Each holds trivially for a factory that does not have the method.
pub const OF_FACTORY: &[Law] = &[
    law("`elements()` lists zero", "elements", 0, &[], Listed(Zero)),
    law("`elements()` lists one", "elements", 0, &[], Listed(One)),
    law(
        "`elements()` lists every grade in use",
        "elements",
        1,
        &[],
        Listed(R),
    ),
    law(
        "`elements()` lists every sum",
        "elements",
        2,
        &[],
        Listed(Sum(&R, &S)),
    ),
    law(
        "`elements()` lists every product",
        "elements",
        2,
        &[],
        Listed(Product(&R, &S)),
    ),
    law(
        "the unrestricted grade allows one use",
        "unrestricted",
        0,
        &[],
        AtMost(One, Unrestricted),
    ),
    law(
        "the unrestricted grade can be copied",
        "unrestricted",
        0,
        &[],
        AtMost(Sum(&Unrestricted, &Unrestricted), Unrestricted),
    ),
    law(
        "the unrestricted grade covers its own fields",
        "unrestricted",
        0,
        &[],
        AtMost(Product(&Unrestricted, &Unrestricted), Unrestricted),
    ),
    law(
        "a quotient is enough",
        "divide",
        2,
        &[],
        AtMost(R, Product(&Quotient(&R, &S), &S)),
    ),
    law(
        "a quotient is the least that is enough",
        "divide",
        3,
        &[AtMost(R, Product(&T, &S))],
        AtMost(Quotient(&R, &S), T),
    ),
];

pub const OF_HOMOMORPHISM: &[Law] = &[
    law(
        "it keeps zero",
        "apply",
        0,
        &[],
        Equal(Image(&Zero), Term::TargetZero),
    ),
    law(
        "it keeps one",
        "apply",
        0,
        &[],
        Equal(Image(&One), Term::TargetOne),
    ),
    law(
        "it keeps the order",
        "apply",
        2,
        &[AtMost(R, S)],
        AtMost(Image(&R), Image(&S)),
    ),
    law(
        "it keeps sums",
        "apply",
        2,
        &[],
        Equal(Image(&Sum(&R, &S)), Sum(&Image(&R), &Image(&S))),
    ),
    law(
        "it keeps products",
        "apply",
        2,
        &[],
        Equal(Image(&Product(&R, &S)), Product(&Image(&R), &Image(&S))),
    ),
];

const fn law(
    name: &'static str,
    method: &'static str,
    arity: usize,
    premises: &'static [Claim],
    claim: Claim,
) -> Law {
    Law {
        name,
        method,
        arity,
        premises,
        claim,
    }
}

impl Law {
    pub fn formula(&self) -> String {
        let premises: Vec<String> = self.premises.iter().map(Claim::to_string).collect();
        if premises.is_empty() {
            self.claim.to_string()
        } else {
            format!("if {} then {}", premises.join(" and "), self.claim)
        }
    }
}

impl Claim {
    pub fn terms(&self) -> Vec<&Term> {
        match self {
            Equal(left, right) | AtMost(left, right) => vec![left, right],
            Listed(term) => vec![term],
        }
    }
}

impl Term {
    pub fn operands(&self) -> Vec<&Term> {
        match *self {
            Sum(left, right) | Product(left, right) | Quotient(left, right) => vec![left, right],
            Image(operand) => vec![operand],
            _ => Vec::new(),
        }
    }

    /// This term's outermost operation, on operands that are already written.
    pub fn applied_to(&self, operands: &[String]) -> String {
        match self {
            Term::Variable(index) => VARIABLES[*index].into(),
            Zero | Term::TargetZero => "0".into(),
            One | Term::TargetOne => "1".into(),
            Unrestricted => "unrestricted()".into(),
            Sum(..) => operands.join(" + "),
            Product(..) => operands.join(" * "),
            Quotient(..) => format!("divide({})", operands.join(", ")),
            Image(_) => format!("f({})", operands.concat()),
        }
    }
}

impl std::fmt::Display for Claim {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Equal(left, right) => write!(out, "{left} = {right}"),
            AtMost(left, right) => write!(out, "{left} <= {right}"),
            Listed(term) => write!(out, "{term} is listed"),
        }
    }
}

impl std::fmt::Display for Term {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let operand = |operand: &Term| match (self, operand) {
            (Sum(..) | Product(..), Sum(..)) | (Product(..), Product(..)) => format!("({operand})"),
            _ => operand.to_string(),
        };
        out.write_str(
            &self.applied_to(&self.operands().into_iter().map(operand).collect::<Vec<_>>()),
        )
    }
}
