//! The declared types of fields and methods.

use super::hierarchy::cached;
use super::*;

#[derive(Clone, Debug, Default, Hash)]
pub struct Signature {
    /// One for each type parameter.
    pub bounds: Vec<Type>,
    pub receiver: Option<Mark>,
    pub parameters: Vec<Type>,
    /// For a constructor, `void` with the grade of what it makes.
    pub result: Type,
    /// What a stub says the library does with each argument; empty without a stub.
    pub uses: Vec<ParameterUse>,
    /// A stub says that the `@Poly` arguments affect the receiver's elements.
    pub writes_receiver: bool,
    /// A stub says that the result holds nothing of the receiver's elements.
    pub is_freed: bool,
    pub origin: ResultOrigin,
    /// A stub lists it, or the library method that it overrides.
    pub is_described: bool,
    /// The grades are from our own stubs, which do not bind the user's overrides.
    pub is_built_in: bool,
}

impl Signature {
    pub fn types(&self) -> impl Iterator<Item = &Type> {
        self.parameters.iter().chain([&self.result])
    }

    pub fn has_marks(&self) -> bool {
        self.receiver.is_some() || self.types().any(Type::has_marks)
    }

    pub fn copies_receiver(&self) -> bool {
        self.origin == ResultOrigin::Copy
    }

    pub fn use_of(&self, parameter: usize) -> ParameterUse {
        self.uses
            .get(parameter)
            .copied()
            .unwrap_or(ParameterUse::Reads)
    }

    /// Whether the result is a new container, whose contents are `@Poly`.
    pub fn makes_container(&self) -> bool {
        self.result
            .slots()
            .iter()
            .any(|slot| slot.has_mark(MarkValue::Poly))
    }

    /// The result as the body sees it. Its `@Poly` elements can be written, unlike a parameter's, so
    /// that no array that the caller gave comes back as a new one.
    pub fn result_inside(&self) -> Type {
        let Some(element) = self.result.element() else {
            return self.result.clone();
        };
        let Some(mark) = element.mark().filter(|mark| mark.value == MarkValue::Poly) else {
            return self.result.clone();
        };
        let mark = Mark {
            value: MarkValue::PolyContents,
            ..mark
        };
        Type::array(element.clone().graded(Some(mark))).graded(self.result.mark())
    }

    /// Whether the call only tests its first argument for null, and hands it back.
    pub fn is_null_check(&self) -> bool {
        self.uses.first() == Some(&ParameterUse::NullChecked)
    }

    pub fn is_poly(&self) -> bool {
        self.receiver
            .is_some_and(|mark| mark.value == MarkValue::Poly)
            || self.types().any(|ty| ty.has_mark(MarkValue::Poly))
    }

    /// Whether a type parameter only ever stands alone and ungraded, as in `<T> T first(T a, T b)`.
    /// Its grade then follows from the demand on the result, and need not be inferred.
    pub fn passes_through(&self, variable: TypeVariable) -> bool {
        self.types()
            .all(|ty| *ty == Type::Variable(variable) || !ty.mentions(variable))
            && !self.bounds.iter().any(|bound| bound.mentions(variable))
    }

    pub fn map_types(&self, change: impl Fn(&Type) -> Type) -> Signature {
        let (bounds, parameters) = (
            self.bounds.iter().map(&change).collect(),
            self.parameters.iter().map(&change).collect(),
        );
        Signature {
            bounds,
            parameters,
            result: change(&self.result),
            uses: self.uses.clone(),
            ..*self
        }
    }
}

impl Program {
    /// `name(java.lang.String,int[])`.
    pub fn method_key(&self, method: MethodId) -> String {
        self.key_of(
            self.method(method).name,
            self.declared_signature(method),
            method,
        )
    }

    pub fn field_type(&self, id: FieldId) -> &Type {
        cached(&self.field(id).ty, || {
            match (&self.class(id.class).origin, self.field_declaration(id)) {
                (Origin::Compiled(compiled, _), _) => {
                    let field = &compiled.fields[id.index as usize];
                    self.overlay_field(id, field, self.compiled_field_type(id.class, field))
                }
                (_, Some((file, field))) => {
                    let scope = Scope {
                        file,
                        class: Some(id.class),
                        offset: 0,
                    };
                    let written = self
                        .with_inferred(Declared::Field(id), self.declared_type(&field.ty, scope));
                    self.generated_field_type(id, written)
                }
                _ => Type::Unknown,
            }
        })
    }

    /// The signature with only the grades written on it, or on the classes it mentions.
    pub fn declared_signature(&self, id: MethodId) -> &Signature {
        let method = self.method(id);
        cached::<Box<Signature>>(&method.declared, || {
            let class = self.class(id.class);
            let mut signature = match (&class.origin, self.method_declaration(id)) {
                (Origin::Compiled(compiled, _), _) => {
                    let member = &compiled.methods[id.index as usize];
                    self.overlay_method(id, member, self.compiled_signature(id, member))
                }
                (_, Some((file, declaration))) => self.written_signature(id, file, declaration),
                _ => self.implicit_signature(id),
            };
            self.add_inferred(id, &mut signature);
            self.grade_generated(id, &mut signature);
            if method.has_receiver() {
                signature.receiver = signature.receiver.or_else(|| self.class_mark(id.class));
            } else if method.is_constructor() && signature.result.mark().is_none() {
                signature.result = Type::Void.graded(self.class_mark(id.class));
            }
            Box::new(signature)
        })
    }

    /// Takes the signature itself, because it may be the one that is being computed.
    pub(super) fn key_of(&self, name: Name, signature: &Signature, method: MethodId) -> String {
        let erased: Vec<String> = signature
            .parameters
            .iter()
            .map(|ty| self.erased_name(&own_bounds(ty, signature, method)))
            .collect();
        format!("{name}({})", erased.join(","))
    }

    pub(super) fn method_type_parameter_names(&self, method: MethodId) -> Vec<Name> {
        match (
            &self.class(method.class).origin,
            self.method_declaration(method),
        ) {
            (Origin::Compiled(compiled, _), _) => {
                compiled_types::parameter_names(&compiled.methods[method.index as usize].signature)
            }
            (_, written) => written
                .iter()
                .flat_map(|(_, method)| &method.type_parameters)
                .map(|parameter| parameter.name.name)
                .collect(),
        }
    }

    /// The types in the method's `throws` clause, and in its `@SneakyThrows`.
    pub fn thrown_by(&self, id: MethodId) -> &[Type] {
        cached::<Box<[Type]>>(&self.method(id).thrown, || {
            match (&self.class(id.class).origin, self.method_declaration(id)) {
                (Origin::Compiled(compiled, _), _) => {
                    let class = |name: &String| {
                        self.class_named(&name.replace('/', "."))
                            .map_or(Type::Unknown, Type::raw)
                    };
                    compiled.methods[id.index as usize]
                        .thrown
                        .iter()
                        .map(class)
                        .chain(self.sneakily_thrown(id))
                        .collect()
                }
                (_, Some((file, written))) => {
                    let scope = Scope {
                        file,
                        class: Some(id.class),
                        offset: written.span.start,
                    };
                    written
                        .thrown
                        .iter()
                        .map(|thrown| self.plain_type(thrown, scope))
                        .chain(self.sneakily_thrown(id))
                        .collect()
                }
                _ => Box::default(),
            }
        })
    }

    fn written_signature(
        &self,
        id: MethodId,
        file: FileId,
        declaration: &tree::Method,
    ) -> Signature {
        let scope = Scope {
            file,
            class: Some(id.class),
            offset: declaration.span.start,
        };
        let method = self.method(id);
        let receiver = declaration
            .receiver
            .as_ref()
            .filter(|_| method.has_receiver());
        Signature {
            bounds: self.written_bounds(&declaration.type_parameters, file, id.class),
            receiver: receiver.and_then(|receiver| self.honour(file, &receiver.ty.annotations)),
            parameters: self
                .written_parameters(id)
                .iter()
                .map(|parameter| self.declared_type(&parameter.ty, scope))
                .collect(),
            result: match self.record_field_of(id) {
                _ if method.is_constructor() => {
                    Type::Void.graded(self.honour(file, &declaration.result.annotations))
                }
                // An explicit accessor is an ordinary method, but its type arguments are the component's.
                Some(field) => self
                    .declared_type(&declaration.result, scope)
                    .graded_like(self.field_type(field).bare()),
                None => self.declared_type(&declaration.result, scope),
            },
            ..Signature::default()
        }
    }

    fn record_field_of(&self, method: MethodId) -> Option<FieldId> {
        if self.class(method.class).kind != ClassKind::Record || self.method(method).arity > 0 {
            return None;
        }
        self.declared_field(method.class, self.method(method).name)
            .filter(|&field| !self.field(field).flags.has(Flags::STATIC))
    }

    fn implicit_signature(&self, id: MethodId) -> Signature {
        let own = || self.mention(Type::raw(id.class));
        let (parameters, result) = match self.method(id).implicit {
            Some(Implicit::CanonicalConstructor) => (
                self.instance_fields(id.class)
                    .map(|field| self.field_type(field).clone())
                    .collect(),
                Type::Void,
            ),
            Some(Implicit::Accessor(field)) => {
                (vec![], self.mention(self.field_type(field).bare().clone()))
            }
            Some(Implicit::ToString) => (vec![], Type::raw(self.known.string)),
            Some(Implicit::HashCode) => (vec![], Type::INT),
            Some(Implicit::Equals) => (vec![Type::raw(self.known.object)], Type::BOOLEAN),
            Some(Implicit::Values) => (vec![], Type::array(own())),
            Some(Implicit::ValueOf) => (vec![Type::raw(self.known.string)], own()),
            Some(Implicit::DefaultConstructor | Implicit::Generated(_)) | None => {
                (vec![], Type::Void)
            }
        };
        Signature {
            parameters,
            result,
            ..Signature::default()
        }
    }
}

/// Replaces the method's own type variables by their bounds.
pub(super) fn own_bounds(ty: &Type, signature: &Signature, method: MethodId) -> Type {
    let bounds = Substitution(
        signature
            .bounds
            .iter()
            .enumerate()
            .map(|(index, bound)| (method.type_variable(index), bound.clone()))
            .collect(),
    );
    let head = |ty: &Type| match ty.bare() {
        Type::Class(class, _) => Type::raw(*class),
        other => bounds.apply(other),
    };
    let erased = signature.bounds.iter().fold(ty.clone(), |ty, _| head(&ty));
    erased.map(&mut |part| {
        matches!(part, Type::Variable(variable) if variable.method() == Some(method))
            .then_some(Type::Unknown)
    })
}
