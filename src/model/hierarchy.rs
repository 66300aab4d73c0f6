//! Supertypes and type parameters. Everything here stays finite even if inheritance is cyclic.

use super::*;
use rustc_hash::FxHashSet;
use std::borrow::Cow;

#[derive(Default)]
pub(super) struct Hierarchy {
    /// One for each written supertype; nothing where it cannot be resolved.
    written: OnceLock<Vec<Option<ClassId>>>,
    /// For an anonymous class, what its creating expression showed.
    inferred: OnceLock<Type>,
    ancestors: OnceLock<Ancestors>,
    views: OnceLock<Vec<Type>>,
    inherited_marks: OnceLock<Vec<Mark>>,
    pub class_mark: OnceLock<Option<Mark>>,
    variables: OnceLock<Vec<TypeVariable>>,
    bounds: OnceLock<Vec<Type>>,
}

/// Resolving a supertype's name may need other classes' supertypes, so it is done once, in order.
#[derive(Default)]
pub(super) struct Linking {
    is_done: bool,
    in_progress: Mutex<FxHashSet<ClassId>>,
}

#[derive(Clone)]
struct Ancestors {
    classes: Vec<ClassId>,
    is_complete: bool,
}

impl Program {
    /// The class itself, its superclasses, then its interfaces. An interface ends with `Object`.
    pub fn ancestors(&self, class: ClassId) -> Cow<'_, [ClassId]> {
        match self.ancestry(class) {
            Cow::Borrowed(ancestors) => Cow::Borrowed(&ancestors.classes),
            Cow::Owned(ancestors) => Cow::Owned(ancestors.classes),
        }
    }

    /// Whether it may have members and supertypes that we cannot see.
    pub fn has_unknown_ancestor(&self, class: ClassId) -> bool {
        !self.ancestry(class).is_complete
    }

    pub fn is_subclass(&self, class: ClassId, ancestor: ClassId) -> bool {
        class == ancestor || self.ancestors(class).contains(&ancestor)
    }

    pub fn superclass(&self, class: ClassId) -> Option<ClassId> {
        let first = self.direct_ancestors(class).into_iter().next().flatten();
        first.filter(|_| !self.class(class).kind.is_interface())
    }

    /// The type of `this`.
    pub fn own_type(&self, class: ClassId) -> Type {
        Type::Class(
            class,
            self.type_variables(class)
                .iter()
                .map(|&variable| Type::Variable(variable))
                .collect(),
        )
    }

    /// Those of the outer class if it is inner, then its own.
    pub fn type_variables(&self, class: ClassId) -> &[TypeVariable] {
        let this = self.class(class);
        this.hierarchy.variables.get_or_init(|| {
            let outer = this
                .outer
                .filter(|_| this.is_inner)
                .map(|outer| self.type_variables(outer))
                .unwrap_or_default();
            let own =
                (0..self.type_parameter_names(class).len() as u16).map(|index| TypeVariable {
                    class,
                    method: None,
                    index,
                });
            outer.iter().copied().chain(own).collect()
        })
    }

    pub fn type_variable_name(&self, variable: TypeVariable) -> Name {
        let names = variable.method().map_or_else(
            || self.type_parameter_names(variable.class),
            |method| self.method_type_parameter_names(method),
        );
        names
            .get(variable.index as usize)
            .copied()
            .unwrap_or_default()
    }

    pub fn bound(&self, variable: TypeVariable) -> Type {
        let bounds = match variable.method() {
            Some(method) => &self.declared_signature(method).bounds,
            None => self.class(variable.class).hierarchy.bounds.get_or_init(|| {
                match &self.class(variable.class).origin {
                    Origin::Source(file, class) => {
                        self.written_bounds(&class.type_parameters, *file, variable.class)
                    }
                    Origin::Compiled(compiled, _) => {
                        let mut bounds = self.compiled_header(variable.class, compiled).0;
                        if let Some((stored, entry)) = self.stored_class(variable.class) {
                            self.overlay_bounds(entry, &stored.bounds, &mut bounds);
                        }
                        bounds
                    }
                }
            }),
        };
        bounds
            .get(variable.index as usize)
            .cloned()
            .unwrap_or_default()
    }

    /// Every ancestor as a type over the class's own type variables, itself first.
    pub fn views(&self, class: ClassId) -> Cow<'_, [Type]> {
        let compute = || {
            let mut views = vec![self.own_type(class)];
            let mut seen: FxHashSet<ClassId> = [class].into_iter().collect();
            let mut next = 0;
            while let Some(view) = views.get(next).cloned() {
                let supertypes = view
                    .class()
                    .map(|ancestor| self.supertypes(ancestor))
                    .unwrap_or_default();
                let unseen = supertypes
                    .iter()
                    .filter(|supertype| supertype.class().is_some_and(|class| seen.insert(class)));
                views.extend(unseen.map(|supertype| self.seen_from(&view, supertype)));
                next += 1;
            }
            views
        };
        match self.awaits_inference(class) {
            true => Cow::Owned(compute()),
            false => Cow::Borrowed(cached(&self.class(class).hierarchy.views, compute).as_slice()),
        }
    }

    /// The grades written inside the class's supertypes, as in `extends ArrayList<@Private String>`.
    pub fn inherited_marks(&self, class: ClassId) -> Cow<'_, [Mark]> {
        let compute = || {
            let mut marks = Vec::new();
            // Reading every generic signature above a class of the JDK would find nothing.
            if self
                .ancestors(class)
                .iter()
                .any(|&ancestor| self.may_grade_supertypes(ancestor))
            {
                self.views(class)
                    .iter()
                    .for_each(|view| view.inner_marks(&mut marks));
            }
            // As in `@Private class Key implements Comparable<Key>`: every mention has that grade anyway.
            marks.retain(|mark| !mark.is_of_class);
            marks
        };
        match self.awaits_inference(class) {
            true => Cow::Owned(compute()),
            false => Cow::Borrowed(
                cached(&self.class(class).hierarchy.inherited_marks, compute).as_slice(),
            ),
        }
    }

    /// The direct supertypes, with their type arguments.
    pub fn supertypes(&self, class: ClassId) -> Vec<Type> {
        let this = self.class(class);
        let written: Vec<Type> = match (&this.origin, this.hierarchy.inferred.get()) {
            (_, Some(inferred)) => vec![inferred.clone()],
            (Origin::Source(file, declaration), _) => {
                let resolved = declaration
                    .supertypes
                    .iter()
                    .zip(self.written_ancestors(class).into_owned());
                resolved
                    .filter_map(|(written, ancestor)| {
                        Some(self.written_supertype(written, ancestor?, *file, class))
                    })
                    .collect()
            }
            (Origin::Compiled(compiled, _), _) => self.compiled_header(class, compiled).1,
        };
        let typed = |ancestor: ClassId| match written
            .iter()
            .find(|supertype| supertype.class() == Some(ancestor))
        {
            Some(supertype) => supertype.clone(),
            None if ancestor == self.known.enumeration => {
                Type::Class(ancestor, [Type::raw(class)].into_iter().collect())
            }
            None => Type::raw(ancestor),
        };
        self.direct_ancestors(class)
            .into_iter()
            .flatten()
            .map(typed)
            .collect()
    }

    pub fn infer_supertype(&self, anonymous: ClassId, supertype: Type) {
        let _ = self.class(anonymous).hierarchy.inferred.set(supertype);
    }

    pub(super) fn type_parameter_names(&self, class: ClassId) -> Vec<Name> {
        match &self.class(class).origin {
            Origin::Source(_, class) => class
                .type_parameters
                .iter()
                .map(|parameter| parameter.name.name)
                .collect(),
            Origin::Compiled(compiled, _) => {
                compiled_types::parameter_names(compiled.signature.as_deref().unwrap_or_default())
            }
        }
    }

    pub(super) fn link(&mut self, files: &[FileId]) {
        self.linking.is_done = false;
        for class in files.iter().flat_map(|&file| self.classes_in(file)) {
            self.written_ancestors(class);
        }
        self.linking = Linking {
            is_done: true,
            ..Linking::default()
        };
        for &file in files {
            let is_cyclic = |&class: &ClassId| {
                self.direct_ancestors(class)
                    .into_iter()
                    .flatten()
                    .any(|ancestor| self.is_subclass(ancestor, class))
            };
            self.files[file.index()].cyclic = self.classes_in(file).filter(is_cyclic).collect();
        }
    }

    pub(super) fn is_linked(&self) -> bool {
        self.linking.is_done
    }

    /// Nothing about such a class may be remembered yet.
    pub fn awaits_inference(&self, class: ClassId) -> bool {
        let this = self.class(class);
        this.source().is_some_and(|(_, class)| {
            matches!(
                class.placement,
                Placement::Anonymous {
                    is_inferred: true,
                    ..
                }
            )
        }) && this.hierarchy.inferred.get().is_none()
    }

    fn ancestry(&self, class: ClassId) -> Cow<'_, Ancestors> {
        let slot = &self.class(class).hierarchy.ancestors;
        if let Some(ancestors) = slot.get() {
            return Cow::Borrowed(ancestors);
        }
        let mut ancestors = Ancestors {
            classes: vec![class],
            is_complete: true,
        };
        let mut seen: FxHashSet<ClassId> = [class].into_iter().collect();
        let mut next = 0;
        while let Some(&current) = ancestors.classes.get(next) {
            for ancestor in self.direct_ancestors(current) {
                ancestors.is_complete &= ancestor.is_some();
                ancestors
                    .classes
                    .extend(ancestor.filter(|&ancestor| seen.insert(ancestor)));
            }
            next += 1;
        }
        let is_interface = |class: ClassId| self.class(class).kind.is_interface();
        ancestors.classes[1..].sort_by_key(|&ancestor| {
            (
                is_interface(ancestor) != is_interface(class),
                ancestor == self.known.object,
            )
        });
        match self.is_linked() && !self.awaits_inference(class) {
            true => Cow::Borrowed(slot.get_or_init(|| ancestors)),
            false => Cow::Owned(ancestors),
        }
    }

    /// The superclass first, written or not.
    fn direct_ancestors(&self, class: ClassId) -> Vec<Option<ClassId>> {
        let this = self.class(class);
        let mut direct = this.hierarchy.inferred.get().map_or_else(
            || self.written_ancestors(class).into_owned(),
            |inferred| vec![inferred.class()],
        );
        let implicit = match this.kind {
            _ if !this.is_source() || class == self.known.object => None,
            ClassKind::Enum => Some(self.known.enumeration),
            ClassKind::Record => Some(self.known.record),
            ClassKind::Annotation => Some(self.known.annotation),
            ClassKind::Interface => Some(self.known.object),
            ClassKind::Class => direct
                .first()
                .is_none_or(|first| {
                    first.is_some_and(|first| self.class(first).kind.is_interface())
                })
                .then_some(self.known.object),
        };
        direct.splice(..0, implicit.map(Some));
        direct
    }

    fn written_ancestors(&self, class: ClassId) -> Cow<'_, [Option<ClassId>]> {
        let this = self.class(class);
        if let Some(written) = this.hierarchy.written.get() {
            return Cow::Borrowed(written);
        }
        let is_guarded = !self.is_linked();
        if is_guarded && !self.linking.in_progress.lock().insert(class) {
            return Cow::Borrowed(&[]);
        }
        let written = match &this.origin {
            Origin::Source(file, declaration) => {
                let scope = Scope {
                    file: *file,
                    class: this.outer,
                    offset: declaration.span.start,
                };
                declaration
                    .supertypes
                    .iter()
                    .map(|supertype| self.written_class(supertype, scope))
                    .collect()
            }
            Origin::Compiled(compiled, _) => compiled
                .supertypes
                .iter()
                .map(|name| self.class_named(&name.replace('/', ".")))
                .collect(),
        };
        Cow::Borrowed(this.hierarchy.written.get_or_init(|| written))
    }
}

/// Computes outside the lock, so that two threads that need each other's results cannot deadlock.
pub(super) fn cached<T>(slot: &OnceLock<T>, compute: impl FnOnce() -> T) -> &T {
    slot.get().unwrap_or_else(|| {
        let value = compute();
        slot.get_or_init(|| value)
    })
}
