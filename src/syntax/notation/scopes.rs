//! Renames the locals that shadow others, which Java does not allow.

use rustc_hash::FxHashMap;

/// Stands between a renamed variable's name and its number.
const MARK: &str = "$shadow";

#[derive(Default)]
pub struct Scopes<'t> {
    /// For each name, its declarations in scope, the innermost last.
    by_name: FxHashMap<&'t str, Vec<Binding>>,
    declared: Vec<&'t str>,
    renamed: usize,
}

#[derive(Clone, Copy)]
struct Binding {
    /// The number of the variable that the name means now, if that one was renamed.
    meant: Option<usize>,
    /// What `meant` becomes after the initialiser, which still sees the outer variable.
    own: Option<usize>,
    is_local: bool,
}

/// The text with each renamed variable called as the user called it.
pub fn as_written(text: &str) -> String {
    let mut parts = text.split(MARK);
    let first = parts.next().unwrap_or_default().to_owned();
    parts.fold(first, |all, part| {
        all + part.trim_start_matches(|letter: char| letter.is_ascii_digit())
    })
}

impl<'t> Scopes<'t> {
    pub fn depth(&self) -> usize {
        self.declared.len()
    }

    pub fn leave(&mut self, depth: usize) {
        for name in self.declared.drain(depth.min(self.declared.len())..) {
            self.by_name.get_mut(name).and_then(Vec::pop);
        }
    }

    /// Declares a parameter or a field, which keeps its name.
    pub fn keep(&mut self, name: &'t str, is_local: bool) {
        self.push(
            name,
            Binding {
                meant: None,
                own: None,
                is_local,
            },
        );
    }

    /// Declares a local, and gives the suffix for its name if it needs one.
    pub fn declare(&mut self, name: &'t str) -> Option<String> {
        let outer = self.innermost(name);
        let own = outer.is_some_and(|outer| outer.is_local).then(|| {
            self.renamed += 1;
            self.renamed
        });
        self.push(
            name,
            Binding {
                meant: outer.and_then(|outer| outer.meant),
                own,
                is_local: true,
            },
        );
        own.map(suffix)
    }

    /// Ends the initialiser of the local.
    pub fn activate(&mut self, name: &str) {
        if let Some(binding) = self
            .by_name
            .get_mut(name)
            .and_then(|bindings| bindings.last_mut())
        {
            binding.meant = binding.own;
        }
    }

    pub fn suffix_of(&self, name: &str) -> Option<String> {
        self.innermost(name)?.meant.map(suffix)
    }

    fn innermost(&self, name: &str) -> Option<Binding> {
        self.by_name.get(name)?.last().copied()
    }

    fn push(&mut self, name: &'t str, binding: Binding) {
        self.by_name.entry(name).or_default().push(binding);
        self.declared.push(name);
    }
}

fn suffix(number: usize) -> String {
    format!("{MARK}{number}")
}
