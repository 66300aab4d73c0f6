//! Which methods override which, what a call can reach, and the grades that an override inherits.

use super::hierarchy::cached;
use super::*;

/// The little that resolution must know about grades.
pub trait MarkOrder: Send + Sync {
    /// Whether `supply` meets `demand`. No mark is the unrestricted grade.
    fn meets(&self, demand: Option<Mark>, supply: Option<Mark>) -> bool;

    /// Whether the grade restricts something, and a type argument may have it.
    fn suits_type_argument(&self, mark: Mark) -> bool;
}

impl Program {
    /// Must come before any use of [`Program::signature`].
    pub fn set_order(&mut self, order: impl MarkOrder + 'static) {
        self.order = Some(Box::new(order));
    }

    pub fn order(&self) -> Option<&dyn MarkOrder> {
        self.order.as_deref()
    }

    /// The signature that binds the body and the callers: ungraded places take the overridden method's grades.
    pub fn signature(&self, id: MethodId) -> &Signature {
        let declared = self.declared_signature(id);
        if self.awaits_inference(id.class) {
            return declared;
        }
        cached(&self.method(id).effective, || {
            self.inherit(id, declared).map(Box::new)
        })
        .as_deref()
        .unwrap_or(declared)
    }

    /// What a method of this signature asks of an override or a lambda in the sources.
    pub fn contract(&self, id: MethodId) -> Signature {
        let signature = self.signature(id);
        match signature.is_built_in {
            true => Signature {
                receiver: None,
                ..signature.map_types(|ty| ty.without_marks(&|mark| !mark.is_of_class))
            },
            false => signature.clone(),
        }
    }

    /// The methods of proper ancestors that `id` overrides, nearest first.
    pub fn overridden(&self, id: MethodId) -> &[MethodId] {
        let method = self.method(id);
        if !method.has_receiver()
            || method.flags.has(Flags::PRIVATE)
            || self.awaits_inference(id.class)
        {
            return &[];
        }
        cached::<Vec<_>>(&method.overridden, || {
            let ancestors = self.ancestors(id.class);
            // In a cycle of inheritance, a method would override itself.
            let proper = ancestors
                .iter()
                .filter(|&&ancestor| !self.is_subclass(ancestor, id.class));
            let namesakes =
                proper.flat_map(|&ancestor| self.declared_methods(ancestor, method.name));
            // A package-private method can be overridden from another package, through an override in its own.
            let is_opened = |other: MethodId| {
                let between = ancestors[1..].iter().filter(|&&middle| {
                    middle != other.class && !self.is_subclass(middle, id.class)
                });
                between
                    .flat_map(|&middle| self.declared_methods(middle, method.name))
                    .any(|middle| {
                        self.is_inherited(self.method(middle).flags, middle.class, id.class)
                            && self.overridden(middle).contains(&other)
                    })
            };
            let is_reached = |other: MethodId| {
                (self.is_inherited(self.method(other).flags, other.class, id.class)
                    || is_opened(other))
                    && !(self.class(id.class).kind.is_interface()
                        && self.method(other).flags.has(Flags::PROTECTED))
            };
            namesakes
                .filter(|&other| {
                    self.method(other).has_receiver()
                        && is_reached(other)
                        && self.same_parameters(id.class, id, other)
                })
                .collect()
        })
    }

    /// The method that runs when `wanted` is called on an object of exactly this class.
    pub fn implementation(&self, class: ClassId, wanted: MethodId) -> Option<MethodId> {
        let name = self.method(wanted).name;
        let own = self
            .declared_methods(class, name)
            .find(|&own| self.overridden(own).contains(&wanted));
        own.or_else(|| {
            let visible = self.visible_methods(class, name);
            visible
                .iter()
                .copied()
                .find(|&found| found == wanted || self.same_parameters(class, found, wanted))
        })
    }

    /// A signature of the ancestor's method `from` in the terms of `class` and its method `to`.
    pub fn adapt(
        &self,
        signature: &Signature,
        from: MethodId,
        class: ClassId,
        to: MethodId,
    ) -> Signature {
        let owner = self
            .as_super(&self.own_type(class), from.class)
            .unwrap_or_default();
        let mut substitution = self.substitution(&owner);
        let is_alike = signature.bounds.len() == self.declared_signature(to).bounds.len();
        for index in 0..signature.bounds.len() {
            let variable = from.type_variable(index);
            let image = if is_alike {
                Type::Variable(to.type_variable(index))
            } else {
                self.erasure(&substitution.apply(&signature.bounds[index]))
            };
            substitution.0.push((variable, image));
        }
        signature.map_types(|ty| substitution.apply(ty))
    }

    /// Whether two members of `class` have the same parameters, so that one overrides the other.
    pub fn same_parameters(&self, class: ClassId, near: MethodId, far: MethodId) -> bool {
        if self.method(near).arity != self.method(far).arity {
            return false;
        }
        let (own, other) = (self.declared_signature(near), self.declared_signature(far));
        let agree = |own: &Signature, other: &Signature| {
            own.parameters
                .iter()
                .zip(&other.parameters)
                .all(|(own, other)| self.erasure(own) == self.erasure(other))
        };
        agree(own, other)
            || agree(
                &self.adapt(own, near, class, near),
                &self.adapt(other, far, class, near),
            )
    }

    /// The methods called `name` that the class declares or inherits.
    pub fn visible_methods(&self, class: ClassId, name: Name) -> Arc<[MethodId]> {
        self.note(Read::Named(class, name));
        let visible = &self.members(class).visible;
        if let Some(known) = visible.read().get(&name) {
            return known.clone();
        }
        let mut found: Vec<MethodId> = Vec::new();
        for &ancestor in self.ancestors(class).iter() {
            let in_interface = self.class(ancestor).kind.is_interface();
            let nearer = found.len();
            for id in self.declared_methods(ancestor, name) {
                let method = self.method(id);
                if ancestor != class
                    && (!self.is_inherited(method.flags, ancestor, class)
                        || (in_interface && method.is_static()))
                {
                    continue;
                }
                match found[..nearer]
                    .iter()
                    .position(|&near| self.same_parameters(class, near, id))
                {
                    Some(index) if self.supersedes(class, id, found[index]) => found[index] = id,
                    Some(_) => {}
                    None => found.push(id),
                }
            }
        }
        let found: Arc<[MethodId]> = found.into();
        if !self.awaits_inference(class) {
            visible.write().insert(name, found.clone());
        }
        found
    }

    /// The one abstract method of a functional interface.
    pub fn functional_method(&self, class: ClassId) -> Option<MethodId> {
        if self.class(class).kind != ClassKind::Interface {
            return None;
        }
        self.note(Read::Functional(class));
        *cached(&self.members(class).functional, || {
            let is_of_object = |id: MethodId| {
                let mut namesakes = self.declared_methods(self.known.object, self.method(id).name);
                namesakes.any(|other| {
                    self.method(other).flags.has(Flags::PUBLIC)
                        && self.same_parameters(class, id, other)
                })
            };
            let ancestors = self.ancestors(class);
            let mut remaining = ancestors
                .iter()
                .flat_map(|&ancestor| self.methods(ancestor))
                .filter(|&id| {
                    self.method(id).flags.has(Flags::ABSTRACT)
                        && self
                            .visible_methods(class, self.method(id).name)
                            .contains(&id)
                        && !is_of_object(id)
                });
            remaining.next().filter(|_| remaining.next().is_none())
        })
    }

    /// Whether `far`, found later among the ancestors, is the better of two methods with equal parameters.
    fn supersedes(&self, class: ClassId, far: MethodId, near: MethodId) -> bool {
        let is_abstract = |id| self.method(id).flags.has(Flags::ABSTRACT);
        if near.class == class || self.is_subclass(near.class, far.class) {
            return false;
        }
        let result = |id| {
            self.erasure(
                &self
                    .adapt(self.declared_signature(id), id, class, id)
                    .result,
            )
            .class()
        };
        let is_in_interface = self.class(near.class).kind.is_interface();
        let is_narrower = result(far)
            .zip(result(near))
            .is_some_and(|(far, near)| self.is_subclass(far, near));
        // Of two abstract methods with one result, javac takes an interface's before a class's.
        (is_in_interface && self.is_subclass(far.class, near.class))
            || (is_abstract(near)
                && if result(far) == result(near) {
                    !is_in_interface
                } else {
                    is_narrower
                })
    }

    /// Gives nothing if there is nothing to inherit.
    fn inherit(&self, id: MethodId, declared: &Signature) -> Option<Signature> {
        let class = self.class(id.class);
        let overridden = self.overridden(id).iter();
        let contract = |&other: &MethodId| {
            let signature = if class.is_checked() {
                self.contract(other)
            } else {
                self.signature(other).clone()
            };
            self.adapt(&signature, other, id.class, id)
        };
        let mut contracts: Vec<Signature> = overridden.map(contract).collect();
        if !class.is_checked() {
            contracts.retain(|contract| {
                !(declared.is_described && contract.is_built_in) || contract.copies_receiver()
            });
            // No body is checked, so a mix of two contracts could take `@Poly` values and promise any result.
            if let Some(nearest) = contracts.iter().position(Signature::is_poly) {
                contracts = vec![contracts.swap_remove(nearest)];
            }
        }
        if !contracts
            .iter()
            .any(|contract| contract.has_marks() || (contract.is_described && !class.is_checked()))
        {
            return None;
        }
        let meets = |demand, supply| self.order().is_none_or(|order| order.meets(demand, supply));
        // Where contracts differ, take the one that satisfies the rest; the override check reports if none does.
        let choose = |types: Vec<Type>, satisfies: &dyn Fn(&Type, &Type) -> bool| {
            let fitting: Vec<&Type> = types
                .iter()
                .filter(|own| types.iter().all(|other| satisfies(own, other)))
                .collect();
            fitting
                .iter()
                .find(|ty| ty.has_marks())
                .or(fitting.first())
                .map_or_else(|| types[0].clone(), |&ty| ty.clone())
        };
        let least = |types| choose(types, &|own, other| meets(own.mark(), other.mark()));
        let mut signature = declared.clone();
        let receiver = least(
            contracts
                .iter()
                .map(|contract| Type::Void.graded(contract.receiver))
                .collect(),
        );
        signature.receiver = Type::Void
            .graded(declared.receiver)
            .graded_like(&receiver)
            .mark();
        for (index, parameter) in signature.parameters.iter_mut().enumerate() {
            *parameter = parameter.graded_like(&least(
                contracts
                    .iter()
                    .map(|contract| contract.parameters[index].clone())
                    .collect(),
            ));
        }
        let result = choose(
            contracts
                .iter()
                .map(|contract| contract.result.clone())
                .collect(),
            &|own, other| meets(other.mark(), own.mark()),
        );
        signature.result = self.result_graded_like(&declared.result, &result);
        let mut described = contracts.iter().filter(|contract| contract.is_described);
        if !class.is_checked() {
            if let Some(model) = described.clone().next().filter(|_| !declared.is_described) {
                (signature.uses, signature.writes_receiver) =
                    (model.uses.clone(), model.writes_receiver);
                (signature.origin, signature.is_freed) = (model.origin, model.is_freed);
                (signature.is_described, signature.is_built_in) = (true, model.is_built_in);
            }
            if described.any(Signature::copies_receiver)
                && signature.origin == ResultOrigin::Unknown
            {
                signature.origin = ResultOrigin::Copy;
            }
        }
        Some(signature)
    }

    /// A result may be narrowed, as `List<T>` to `ArrayList<T>`, so its arguments are matched by name.
    fn result_graded_like(&self, own: &Type, model: &Type) -> Type {
        let narrowed = own
            .class()
            .zip(model.class())
            .filter(|(own, model)| own != model);
        let Some((class, view)) = narrowed
            .and_then(|(own, model)| Some((own, self.as_super(&self.own_type(own), model)?)))
        else {
            return own.graded_like(model);
        };
        let graded = own.map_slots(&mut |index, slot| {
            let variable = Type::Variable(self.type_variables(class)[index]);
            let counterpart = view
                .parts()
                .iter()
                .zip(model.parts())
                .find(|(part, _)| **part == variable);
            counterpart.map_or_else(|| slot.clone(), |(_, model)| slot.graded_like(model))
        });
        graded.graded_like(&Type::Void.graded(model.mark()))
    }
}
