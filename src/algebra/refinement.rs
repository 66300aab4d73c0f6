//! The refinement graph of the user's kinds: its validation, its paths and its least common
//! ancestors.

use super::KindId;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Hom {
    /// Its place in the list of all homomorphism classes.
    pub number: u32,
    pub from: KindId,
    pub to: KindId,
}

#[derive(Default)]
pub struct Refinement {
    homs: Vec<Hom>,
    /// For each kind, the one path to each of its ancestors, itself included.
    paths: BTreeMap<KindId, BTreeMap<KindId, Vec<Hom>>>,
    joins: FxHashMap<(KindId, KindId), KindId>,
}

#[derive(Debug)]
pub enum RefinementError {
    Cycle(Vec<Hom>),
    TwoPaths(Vec<Hom>, Vec<Hom>),
    /// The paths from each of two kinds to each of two minimal common ancestors.
    NoLeastAncestor([[Vec<Hom>; 2]; 2]),
}

impl RefinementError {
    pub fn homs(&self) -> Vec<Hom> {
        match self {
            RefinementError::Cycle(homs) => homs.clone(),
            RefinementError::TwoPaths(first, second) => [&first[..], second].concat(),
            RefinementError::NoLeastAncestor(paths) => paths.as_flattened().concat(),
        }
    }
}

impl Refinement {
    pub fn new(kinds: &[KindId], homs: &[Hom]) -> Result<Refinement, RefinementError> {
        let mut refinement = Refinement {
            homs: homs.to_vec(),
            ..Refinement::default()
        };
        for &kind in kinds {
            let mut paths = BTreeMap::new();
            explore(kind, &mut Vec::new(), homs, &mut paths)?;
            refinement.paths.insert(kind, paths);
        }
        for (index, &left) in kinds.iter().enumerate() {
            for &right in &kinds[..index] {
                if let Some(join) = refinement.least_common_ancestor(left, right)? {
                    refinement
                        .joins
                        .extend([((left, right), join), ((right, left), join)]);
                }
            }
        }
        Ok(refinement)
    }

    pub fn kinds(&self) -> impl Iterator<Item = KindId> {
        self.paths.keys().copied()
    }

    pub fn homs(&self) -> &[Hom] {
        &self.homs
    }

    pub fn path(&self, from: KindId, to: KindId) -> Option<&[Hom]> {
        self.paths.get(&from)?.get(&to).map(Vec::as_slice)
    }

    /// The least common ancestor of two different kinds.
    pub fn join(&self, left: KindId, right: KindId) -> Option<KindId> {
        self.joins.get(&(left, right)).copied()
    }

    fn least_common_ancestor(
        &self,
        left: KindId,
        right: KindId,
    ) -> Result<Option<KindId>, RefinementError> {
        let ancestors = self.paths.get(&left).into_iter().flatten();
        let common = ancestors.filter(|(ancestor, _)| self.path(right, **ancestor).is_some());
        // Paths are unique, so an ancestor is minimal when the step before it is not common.
        let is_minimal = |path: &[Hom]| {
            path.last()
                .is_none_or(|last| self.path(right, last.from).is_none())
        };
        let mut minimal = common
            .filter(|(_, path)| is_minimal(path))
            .map(|(&ancestor, _)| ancestor);
        match (minimal.next(), minimal.next()) {
            (Some(first), Some(second)) => Err(RefinementError::NoLeastAncestor(
                [right, left].map(|kind| {
                    [first, second]
                        .map(|ancestor| self.path(kind, ancestor).unwrap_or_default().to_vec())
                }),
            )),
            (least, _) => Ok(least),
        }
    }
}

fn explore(
    kind: KindId,
    path: &mut Vec<Hom>,
    homs: &[Hom],
    paths: &mut BTreeMap<KindId, Vec<Hom>>,
) -> Result<(), RefinementError> {
    if let Some(start) = path.iter().position(|hom| hom.from == kind) {
        return Err(RefinementError::Cycle(path[start..].to_vec()));
    }
    if let Some(other) = paths.insert(kind, path.clone()) {
        let shared = other
            .iter()
            .zip(path.iter())
            .take_while(|(left, right)| left == right)
            .count();
        return Err(RefinementError::TwoPaths(
            other[shared..].to_vec(),
            path[shared..].to_vec(),
        ));
    }
    for &hom in homs.iter().filter(|hom| hom.from == kind) {
        path.push(hom);
        explore(hom.to, path, homs, paths)?;
        path.pop();
    }
    Ok(())
}
