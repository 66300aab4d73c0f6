//! What is known of the code itself, which no inferred grade changes.

use crate::model::{Member, MethodId, Program};
use crate::resolve::{self, Settings};
use crate::syntax::tree::Stmt;
use parking_lot::RwLock;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::sync::{Arc, OnceLock};

#[derive(Default)]
pub struct Bodies {
    parsed: RwLock<FxHashMap<Member, Arc<Vec<Stmt>>>>,
    closures: OnceLock<FxHashMap<MethodId, Vec<Member>>>,
}

impl Bodies {
    /// A body is parsed once, however often it is checked.
    pub fn statements(&self, program: &Program, member: Member) -> Arc<Vec<Stmt>> {
        if let Some(known) = self.parsed.read().get(&member) {
            return known.clone();
        }
        let parsed = Arc::new(resolve::deferred_statements(program, member));
        self.parsed.write().insert(member, parsed.clone());
        parsed
    }

    /// The members with a lambda or a method reference that implements the method.
    pub fn closures_for(&self, program: &Program, method: MethodId) -> Vec<Member> {
        let is_it = |own: MethodId| own == method || program.overridden(own).contains(&method);
        let interfaces = program
            .class(method.class)
            .kind
            .is_interface()
            .then(|| program.possible_heirs(method.class));
        let interfaces = interfaces.into_iter().flatten().chain([method.class]);
        let functions = interfaces
            .filter_map(|class| program.functional_method(class))
            .filter(|&own| is_it(own));
        let functions: Vec<MethodId> = functions.collect();
        if functions.is_empty() {
            return Vec::new();
        }
        // Not under the cell's lock, since this may run on the pool that it uses.
        let index = self.closures.get().unwrap_or_else(|| {
            let index = index_closures(program);
            self.closures.get_or_init(|| index)
        });
        functions
            .iter()
            .filter_map(|function| index.get(function))
            .flatten()
            .copied()
            .collect()
    }
}

fn index_closures(program: &Program) -> FxHashMap<MethodId, Vec<Member>> {
    let members = program
        .all_members_holding("->")
        .chain(program.all_members_holding("::"));
    let implemented = |member: Member| {
        let closures =
            resolve::body(program, member, Settings::default()).map(|body| body.closures);
        closures
            .into_iter()
            .flatten()
            .filter_map(move |closure| Some((closure.implements?.1, member)))
    };
    let pairs: Vec<(MethodId, Member)> = Vec::from_iter(members)
        .into_par_iter()
        .flat_map_iter(implemented)
        .collect();
    let mut index: FxHashMap<MethodId, Vec<Member>> = FxHashMap::default();
    pairs
        .into_iter()
        .for_each(|(method, member)| index.entry(method).or_default().push(member));
    index
}
