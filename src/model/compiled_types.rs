//! Reads the descriptors and generic signatures of class files into types.

use super::library::class_file::CompiledMember;
use super::*;
use crate::syntax::tree::Variance;

struct Reader<'p> {
    program: &'p Program,
    rest: &'p str,
    class: ClassId,
    method: Option<(u32, Vec<Name>)>,
}

/// The names of the type parameters that a signature starts with.
pub fn parameter_names(signature: &str) -> Vec<Name> {
    let Some(list) = signature.strip_prefix('<') else {
        return Vec::new();
    };
    let (mut names, mut depth, mut start) = (Vec::new(), 0, 0);
    for (at, letter) in list.char_indices() {
        match letter {
            '<' => depth += 1,
            '>' if depth == 0 => break,
            '>' => depth -= 1,
            ':' | ';' if depth == 0 => {
                names.extend((letter == ':' && start < at).then(|| Name::from(&list[start..at])));
                start = at + 1;
            }
            _ => {}
        }
    }
    names
}

impl Program {
    /// The bounds of the class's type parameters, and its supertypes.
    pub(super) fn compiled_header(
        &self,
        class: ClassId,
        compiled: &ClassFile,
    ) -> (Vec<Type>, Vec<Type>) {
        let mut reader = Reader {
            program: self,
            rest: compiled.signature.as_deref().unwrap_or_default(),
            class,
            method: None,
        };
        let bounds = reader.bounds();
        let supertypes = std::iter::from_fn(|| reader.bare_type());
        (
            bounds,
            supertypes
                .map(|supertype| self.overlay_supertype(class, supertype))
                .collect(),
        )
    }

    pub(super) fn compiled_field_type(&self, class: ClassId, field: &CompiledMember) -> Type {
        Reader {
            program: self,
            rest: &field.signature,
            class,
            method: None,
        }
        .mention()
        .unwrap_or_default()
    }

    pub(super) fn compiled_signature(&self, id: MethodId, method: &CompiledMember) -> Signature {
        let names = parameter_names(&method.signature);
        let mut reader = Reader {
            program: self,
            rest: &method.signature,
            class: id.class,
            method: Some((id.index, names)),
        };
        let bounds = reader.bounds();
        reader.eat('(');
        let mut parameters: Vec<Type> = std::iter::from_fn(|| reader.mention()).collect();
        // A descriptor starts with the parameters that javac adds, such as an inner class's outer object.
        let arity = self.method(id).arity;
        if !method.is_generic_signature {
            parameters.drain(..parameters.len().saturating_sub(arity));
        }
        parameters.resize(arity, Type::Unknown);
        reader.eat(')');
        Signature {
            bounds,
            parameters,
            result: reader.mention().unwrap_or_default(),
            ..Signature::default()
        }
    }
}

impl<'p> Reader<'p> {
    fn bounds(&mut self) -> Vec<Type> {
        let mut all = Vec::new();
        if self.eat('<') {
            while !self.eat('>') && !self.until(&[':']).is_empty() {
                let mut bounds = Vec::new();
                while self.eat(':') {
                    bounds.extend(self.bare_type());
                }
                all.push(if bounds.len() == 1 {
                    bounds.remove(0)
                } else {
                    Type::Intersection(bounds.into())
                });
            }
        }
        all
    }

    fn mention(&mut self) -> Option<Type> {
        self.bare_type().map(|ty| self.program.mention(ty))
    }

    fn bare_type(&mut self) -> Option<Type> {
        if let Some(primitive) = Primitive::ALL
            .iter()
            .find(|primitive| self.eat(primitive.2.into()))
        {
            Some(Type::Primitive(primitive.0))
        } else if self.eat('V') {
            Some(Type::Void)
        } else if self.eat('[') {
            self.mention().map(Type::array)
        } else if self.eat('T') {
            let name = self.until(&[';']);
            self.eat(';').then(|| {
                self.variable(name.into())
                    .map_or(Type::Unknown, Type::Variable)
            })
        } else if self.eat('L') {
            self.class_type()
        } else {
            None
        }
    }

    fn class_type(&mut self) -> Option<Type> {
        let mut name = self.until(&['<', '.', ';']).replace('/', ".");
        let mut arguments = Vec::new();
        loop {
            if self.eat('<') {
                while !self.eat('>') {
                    let argument = self.argument()?;
                    arguments.push(if name == "java.lang.Class" {
                        argument.bare().clone()
                    } else {
                        argument
                    });
                }
            }
            if !self.eat('.') {
                break;
            }
            name = format!("{name}${}", self.until(&['<', '.', ';']));
        }
        let class = self.program.class_named(&name);
        self.eat(';').then(|| {
            class.map_or(Type::Unknown, |class| {
                self.program.complete_or_raw(class, arguments)
            })
        })
    }

    fn argument(&mut self) -> Option<Type> {
        if self.eat('*') {
            return Some(Type::Wildcard(None));
        }
        let variance = [('+', Variance::Extends), ('-', Variance::Super)]
            .into_iter()
            .find(|&(sign, _)| self.eat(sign));
        let ty = self.mention()?;
        Some(variance.map_or_else(|| ty.clone(), |(_, variance)| Type::wildcard(variance, &ty)))
    }

    fn variable(&self, name: Name) -> Option<TypeVariable> {
        let position = |names: &[Name]| {
            names
                .iter()
                .position(|&known| known == name)
                .map(|index| index as u16)
        };
        let of_method = self.method.as_ref().and_then(|(method, names)| {
            Some(TypeVariable {
                class: self.class,
                method: Some(*method),
                index: position(names)?,
            })
        });
        of_method.or_else(|| {
            self.program.nesting(self.class).find_map(|class| {
                Some(TypeVariable {
                    class,
                    method: None,
                    index: position(&self.program.type_parameter_names(class))?,
                })
            })
        })
    }

    fn eat(&mut self, letter: char) -> bool {
        self.rest
            .strip_prefix(letter)
            .map(|rest| self.rest = rest)
            .is_some()
    }

    fn until(&mut self, ends: &[char]) -> &'p str {
        let (taken, rest) = self
            .rest
            .split_at(self.rest.find(ends).unwrap_or(self.rest.len()));
        self.rest = rest;
        taken
    }
}
