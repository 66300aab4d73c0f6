//! Gives each class of a `.gfj` file its implicit constructor, over all fields, inherited ones first.

use crate::model::library::Library;
use crate::model::{ClassId, Inputs, MarkValue, Program, Type};
use crate::source::{FileId, Rewriter, SourceMap, Span};
use crate::syntax::tree::{CONSTRUCTOR, ClassKind, Flags, Name, Variance};
use crate::syntax::{self, notation};
use anyhow::Result;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// A class file cannot hold a longer list, so javac reports any that reaches this.
const MAX_PARAMETERS: usize = 256;

#[derive(Clone)]
struct Parameter {
    name: Name,
    ty: Type,
    /// The type as the user wrote it, for when it cannot be resolved.
    written: String,
}

struct Planner<'p> {
    program: &'p Program,
    parameters: FxHashMap<ClassId, Vec<Parameter>>,
}

/// Superclasses may be in any file, so this builds a model of its own, and parses the changed files again.
pub fn add_implicit(inputs: &mut Inputs, library: &Arc<Library>) -> Result<()> {
    let files: Vec<FileId> = inputs
        .sources()
        .filter(|file| takes_part(inputs, *file))
        .collect();
    if files.is_empty() {
        return Ok(());
    }
    let program = Program::new(inputs.clone(), library.clone())?;
    let mut planner = Planner {
        program: &program,
        parameters: FxHashMap::default(),
    };
    let rewrites: Vec<_> = files
        .into_iter()
        .filter_map(|file| Some((file, planner.rewrite(file)?)))
        .collect();

    for (file, rewrite) in rewrites {
        let source = inputs[file].file.rewritten(rewrite);
        inputs[file].unit = Arc::new(syntax::parse_text(source.text()));
        inputs[file].file = Arc::new(source);
    }
    Ok(())
}

fn takes_part(inputs: &Inputs, file: FileId) -> bool {
    syntax::is_paper_notation(&inputs[file].file) && inputs[file].unit.errors.is_empty()
}

impl Planner<'_> {
    fn rewrite(&mut self, file: FileId) -> Option<(String, SourceMap)> {
        let (program, text) = (self.program, self.program.file(file).text());
        let mut added: Vec<(u32, String, Span)> = Vec::new();
        for class in program.classes_in(file) {
            if let (Some((_, declaration)), Some(constructor)) =
                (program.class(class).source(), self.constructor(class))
            {
                added.push((
                    declaration.body_span.end - 1,
                    constructor,
                    declaration.name_span,
                ));
            }
        }
        added.sort();
        let (mut out, mut copied) = (Rewriter::new(text), 0);
        for (offset, constructor, blamed) in &added {
            out.copy(Span {
                start: copied,
                end: *offset,
            });
            out.insert(constructor, *blamed);
            copied = *offset;
        }
        out.copy(Span {
            start: copied,
            end: text.len() as u32,
        });
        (!added.is_empty()).then(|| out.finish())
    }

    fn constructor(&mut self, class: ClassId) -> Option<String> {
        if !self.is_implicit(class) {
            return None;
        }
        // From the root down, so that a long chain of superclasses needs no recursion.
        let program = self.program;
        let mut seen = FxHashSet::default();
        let chain = std::iter::successors(Some(class), |&class| program.superclass(class));
        let pending: Vec<ClassId> = chain
            .take_while(|class| !self.parameters.contains_key(class) && seen.insert(*class))
            .collect();
        for ancestor in pending.into_iter().rev() {
            let parameters = self.plan(ancestor);
            self.parameters.insert(ancestor, parameters);
        }
        let parameters = self
            .parameters
            .get(&class)
            .filter(|parameters| !parameters.is_empty())?;
        let (inherited, own) = parameters.split_at(parameters.len() - self.own(class).len());
        let is_hidden = |index: usize, name| {
            parameters[index + 1..]
                .iter()
                .any(|later| later.name == name)
        };
        let passed = inherited
            .iter()
            .enumerate()
            .map(|(index, Parameter { name, .. })| {
                if is_hidden(index, *name) {
                    format!("{name}${index}")
                } else {
                    name.to_string()
                }
            });
        let names: Vec<String> = passed
            .chain(own.iter().map(|own| own.name.to_string()))
            .collect();
        let declared = parameters.iter().zip(&names).map(|(parameter, name)| {
            let ty = self
                .source_of(parameter.ty.bare())
                .unwrap_or_else(|| parameter.written.clone());
            format!("{ty} {name}")
        });
        let delegation = match inherited.len() {
            0 => String::new(),
            count => format!(" super({});", names[..count].join(", ")),
        };
        let stores: String = own
            .iter()
            .map(|Parameter { name, .. }| format!(" this.{name} = {name};"))
            .collect();
        let (name, declared) = (
            program.class(class).name,
            declared.collect::<Vec<_>>().join(", "),
        );
        Some(format!(
            "  public {name}({declared}) {{{delegation}{stores} }}\n"
        ))
    }

    fn is_implicit(&self, class: ClassId) -> bool {
        self.program
            .class(class)
            .source()
            .is_some_and(|(file, declaration)| {
                takes_part(&self.program.inputs, file)
                    && declaration.kind == ClassKind::Class
                    && !declaration.name.is_empty()
                    && declaration
                        .methods
                        .iter()
                        .all(|method| method.name.name != CONSTRUCTOR)
            })
    }

    /// What a subclass must pass to the class's constructor.
    fn plan(&self, class: ClassId) -> Vec<Parameter> {
        let program = self.program;
        if !self.is_implicit(class) {
            return self.of_written_constructor(class);
        }
        let inherited = program.superclass(class).and_then(|parent| {
            let view = program.as_super(&program.own_type(class), parent)?;
            let adapt = |parameter: &Parameter| Parameter {
                ty: program.seen_from(&view, &parameter.ty),
                ..parameter.clone()
            };
            Some(
                self.parameters
                    .get(&parent)?
                    .iter()
                    .take(MAX_PARAMETERS)
                    .map(adapt)
                    .collect(),
            )
        });
        [inherited.unwrap_or_default(), self.own(class)].concat()
    }

    /// Among several constructors there is no telling which is meant, so then nothing is passed.
    fn of_written_constructor(&self, class: ClassId) -> Vec<Parameter> {
        let program = self.program;
        let constructors: Vec<_> = program
            .declared_methods(class, CONSTRUCTOR.into())
            .collect();
        let [only] = constructors[..] else {
            return Vec::new();
        };
        let parameter = |(index, ty): (usize, &Type)| {
            let written = program
                .written_parameters(only)
                .get(index)
                .zip(program.class(class).source());
            Parameter {
                name: written.map_or_else(
                    || format!("inherited{index}").into(),
                    |(written, _)| written.name.name,
                ),
                ty: ty.clone(),
                written: written
                    .map_or("Object", |(written, (file, _))| {
                        program.text(file.at(written.ty.span))
                    })
                    .into(),
            }
        };
        program
            .declared_signature(only)
            .parameters
            .iter()
            .enumerate()
            .map(parameter)
            .collect()
    }

    /// A field that has an initialiser takes no argument.
    fn own(&self, class: ClassId) -> Vec<Parameter> {
        let program = self.program;
        let Some((file, declaration)) = program.class(class).source() else {
            return Vec::new();
        };
        let fields = program.fields(class).zip(&declaration.fields);
        fields
            .filter(|(_, field)| {
                field.initializer.is_none() && !field.variable.flags.has(Flags::STATIC)
            })
            .map(|(id, field)| Parameter {
                name: field.variable.name.name,
                ty: program.field_type(id).clone(),
                written: program.text(file.at(field.variable.ty.span)).into(),
            })
            .collect()
    }

    /// Java text that means the type in any file. Gives nothing if a part of it is unknown.
    fn source_of(&self, ty: &Type) -> Option<String> {
        let program = self.program;
        let (mut element, mut dimensions) = (ty, String::new());
        while let Type::Array(inner) = element.bare() {
            let grade = self.annotation(element);
            dimensions += &if grade.is_empty() {
                "[]".into()
            } else {
                format!(" {grade}[]")
            };
            element = inner;
        }
        let grade = self.annotation(element);
        let element = match element.bare() {
            Type::Primitive(primitive) => format!("{grade}{}", primitive.keyword()),
            Type::Variable(variable) => format!("{grade}{}", program.type_variable_name(*variable)),
            Type::Wildcard(None) => format!("{grade}?"),
            Type::Wildcard(Some((variance, bound))) => {
                let keyword = if *variance == Variance::Super {
                    "super"
                } else {
                    "extends"
                };
                format!(
                    "? {keyword} {}",
                    self.source_of(&(**bound).clone().graded(element.mark()))?
                )
            }
            Type::Class(id, _) => {
                let class = program.class(*id);
                let full = if program.is_local(*id) {
                    class.name.to_string()
                } else {
                    program.canonical_name(*id)
                };
                let qualifier = full.strip_suffix(class.name.as_str())?;
                let count = class.source().map_or(usize::MAX, |(_, declaration)| {
                    declaration.type_parameters.len()
                });
                let own = element
                    .parts()
                    .iter()
                    .skip(element.parts().len().saturating_sub(count));
                let arguments = own
                    .map(|part| self.source_of(part))
                    .collect::<Option<Vec<_>>>()?;
                let arguments = if arguments.is_empty() {
                    String::new()
                } else {
                    format!("<{}>", arguments.join(", "))
                };
                format!("{qualifier}{grade}{}{arguments}", class.name)
            }
            _ => return None,
        };
        Some(element + &dimensions)
    }

    fn annotation(&self, ty: &Type) -> String {
        match ty
            .mark()
            .filter(|mark| !mark.is_of_class)
            .map(|mark| mark.value)
        {
            Some(MarkValue::Count(count)) => format!("@gradus.Uses({count}) "),
            Some(MarkValue::Expression(index)) => {
                let expression = &self.program.grade_expressions()[index as usize];
                format!(
                    "@gradus.Graded(\"{}\") ",
                    notation::escaped(&expression.qualified)
                )
            }
            _ => String::new(),
        }
    }
}
