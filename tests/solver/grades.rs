//! The algebra over six kinds, written again without the JVM or any of the checker's code.

/// Affinities and privacy levels are 0, 1 and 2. A rank is its set of bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Grade {
    Nat(u32),
    Affinity(u32),
    Privacy(u32),
    Rank(u32),
    Pair(u32, u32),
    Triv,
}

use Grade::*;

const RANKS: [(u32, &str); 5] = [
    (0, "NONE"),
    (1, "LOW"),
    (3, "LEFT"),
    (5, "RIGHT"),
    (7, "HIGH"),
];
const AFFINITIES: [&str; 3] = ["Affinity.ZERO", "Affinity.ONE", "Affinity.OMEGA"];
const LEVELS: [&str; 3] = ["Privacy.ZERO", "Privacy.PRIVATE", "Privacy.PUBLIC"];

/// Every grade, with counts up to `most`.
pub fn all(most: u32) -> Vec<Grade> {
    let finite = (0..3).flat_map(|n| [Affinity(n), Privacy(n), Pair(n, 0), Pair(n, 1), Pair(n, 2)]);
    (0..=most)
        .map(Nat)
        .chain(finite)
        .chain(RANKS.map(|(bits, _)| Rank(bits)))
        .chain([Triv])
        .collect()
}

impl Grade {
    pub fn annotation(self) -> String {
        let expression = match self {
            Nat(count) => return format!("@Uses({count})"),
            Affinity(n) => AFFINITIES[n as usize].into(),
            Privacy(n) => LEVELS[n as usize].into(),
            Rank(bits) => format!(
                "Rank.{}",
                RANKS.iter().find(|rank| rank.0 == bits).unwrap().1
            ),
            Pair(a, p) => format!(
                "new AffinityPrivacy({}, {})",
                AFFINITIES[a as usize], LEVELS[p as usize]
            ),
            Triv => "new Triv()".into(),
        };
        format!("@Graded(\"{expression}\")")
    }

    pub fn is_zero(self) -> bool {
        matches!(
            self,
            Nat(0) | Affinity(0) | Privacy(0) | Rank(0) | Pair(0, 0)
        )
    }

    pub fn has_kind_of(self, other: Grade) -> bool {
        std::mem::discriminant(&self) == std::mem::discriminant(&other)
    }

    pub fn leq(self, other: Grade) -> bool {
        match (self.into_kind_of(other), other) {
            (Some(Rank(a)), Rank(b)) => a & b == a,
            (Some(Pair(a, p)), Pair(b, q)) => a <= b && p <= q,
            (image, _) => image.is_some_and(|image| image <= other),
        }
    }

    pub fn sum(self, other: Grade) -> Grade {
        match self.together(other) {
            (Nat(a), Nat(b)) => Nat(a + b),
            (Affinity(a), Affinity(b)) => Affinity((a + b).min(2)),
            (Privacy(a), Privacy(b)) => Privacy(a.max(b)),
            (Rank(a), Rank(b)) => Rank(a | b),
            (Pair(a, p), Pair(b, q)) => Pair((a + b).min(2), p.max(q)),
            _ => Triv,
        }
    }

    pub fn mult(self, other: Grade) -> Grade {
        match self.together(other) {
            _ if self == Nat(0) || other == Nat(0) => Nat(0),
            (Nat(a), Nat(b)) => Nat(a * b),
            (Affinity(a), Affinity(b)) => Affinity((a * b).min(2)),
            (Privacy(a), Privacy(b)) => Privacy(a.min(b)),
            (Rank(a), Rank(b)) => Rank(a & b),
            (Pair(a, p), Pair(b, q)) => Pair((a * b).min(2), p.min(q)),
            _ => Triv,
        }
    }

    /// Both in their least common kind. Finer kinds are tried first.
    fn together(self, other: Grade) -> (Grade, Grade) {
        let kinds = [Nat(0), Rank(0), Pair(0, 0), Affinity(0), Privacy(0), Triv];
        kinds
            .into_iter()
            .find_map(|kind| self.into_kind_of(kind).zip(other.into_kind_of(kind)))
            .unwrap()
    }

    fn into_kind_of(self, other: Grade) -> Option<Grade> {
        Some(match (self, other) {
            _ if self.has_kind_of(other) => self,
            (_, Triv) => Triv,
            (Nat(n), Affinity(_)) => Affinity(n.min(2)),
            (Nat(n), Privacy(_)) => Privacy(n.min(1) * 2),
            (Nat(n), Rank(_)) => Rank(n.min(1) * 7),
            (Nat(n), Pair(..)) => Pair(n.min(2), n.min(1) * 2),
            (Pair(a, _), Affinity(_)) => Affinity(a),
            (Pair(_, p), Privacy(_)) => Privacy(p),
            (Rank(bits), Privacy(_)) => Privacy(if bits & 4 > 0 { 2 } else { bits.min(1) }),
            _ => return None,
        })
    }
}
