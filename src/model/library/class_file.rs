//! What we keep of a class file. Types stay as text until they are needed.

use super::modules::Module;
use crate::model::constants::Constant;
use crate::syntax::tree::{ClassKind, Flags, Name};
use anyhow::{Result, anyhow};
use cafebabe::attributes::{
    Annotation, AnnotationElementValue, AttributeData, AttributeInfo, ModuleRequiresFlags,
};
use cafebabe::constant_pool::LiteralConstant;
use cafebabe::{ClassAccessFlags, ParseOptions};
use std::collections::{BTreeMap, BTreeSet};

/// Class names here are internal names (`a/Outer$Inner`).
pub struct ClassFile {
    pub name: String,
    pub kind: ClassKind,
    pub flags: Flags,
    /// The superclass, then the interfaces.
    pub supertypes: Vec<String>,
    pub signature: Option<String>,
    /// For a member class, its enclosing class and its simple name.
    pub outer: Option<(String, Name)>,
    pub member_classes: Vec<(Name, String)>,
    pub annotations: Vec<CompiledAnnotation>,
    pub fields: Vec<CompiledMember>,
    pub methods: Vec<CompiledMember>,
}

pub struct CompiledMember {
    pub name: Name,
    pub flags: Flags,
    /// The generic signature, or else the descriptor.
    pub signature: String,
    pub is_generic_signature: bool,
    /// The length of the descriptor's parameter list.
    pub arity: usize,
    pub annotations: Vec<CompiledAnnotation>,
    pub constant: Option<Constant>,
    /// The classes in a method's `throws` clause.
    pub thrown: Vec<String>,
}

/// An annotation anywhere in a declaration or its types.
pub struct CompiledAnnotation {
    pub class: String,
    pub value: Option<Constant>,
    /// Each with its strings, truth values, constants' names or classes.
    pub elements: Vec<(Name, Vec<String>)>,
}

impl ClassFile {
    pub fn parse(bytes: &[u8]) -> Result<ClassFile> {
        let class = read(bytes)?;
        let is = |flag| class.access_flags.contains(flag);
        let mut kept = ClassFile {
            name: class.this_class.to_string(),
            kind: match class.super_class.as_deref() {
                _ if is(ClassAccessFlags::ANNOTATION) => ClassKind::Annotation,
                _ if is(ClassAccessFlags::INTERFACE) => ClassKind::Interface,
                Some("java/lang/Enum") => ClassKind::Enum,
                Some("java/lang/Record") => ClassKind::Record,
                _ => ClassKind::Class,
            },
            flags: Flags(class.access_flags.bits()),
            supertypes: class
                .super_class
                .iter()
                .chain(&class.interfaces)
                .map(|name| name.to_string())
                .collect(),
            signature: signature(&class.attributes),
            outer: None,
            member_classes: Vec::new(),
            annotations: annotations(&class.attributes),
            fields: Vec::new(),
            methods: Vec::new(),
        };
        for attribute in &class.attributes {
            let AttributeData::InnerClasses(nested) = &attribute.data else {
                continue;
            };
            for entry in nested {
                let (Some(outer), Some(simple)) = (&entry.outer_class_info, &entry.inner_name)
                else {
                    continue;
                };
                // A name longer than its outer's rules out cycles of nesting in a corrupt jar.
                if entry.inner_class_info == kept.name && outer.len() < kept.name.len() {
                    kept.outer = Some((outer.to_string(), Name::from(simple)));
                    kept.flags = Flags(entry.access_flags.bits());
                } else if *outer == kept.name {
                    kept.member_classes
                        .push((Name::from(simple), entry.inner_class_info.to_string()));
                }
            }
        }
        let fields = class.fields.iter().map(|field| {
            member(
                &field.name,
                field.access_flags.bits(),
                &field.descriptor,
                0,
                &field.attributes,
            )
        });
        kept.fields = fields.flatten().collect();
        let methods = class.methods.iter().map(|method| {
            member(
                &method.name,
                method.access_flags.bits(),
                &method.descriptor,
                method.descriptor.parameters.len(),
                &method.attributes,
            )
        });
        kept.methods = methods.flatten().collect();
        Ok(kept)
    }
}

/// Reads a `module-info.class`.
pub fn module(bytes: &[u8]) -> Option<Module> {
    read(bytes).ok()?.attributes.iter().find_map(|attribute| {
        let AttributeData::Module(module) = &attribute.data else {
            return None;
        };
        let exports = module
            .exports
            .iter()
            .filter(|export| export.exports_to.is_empty());
        let requires = module
            .requires
            .iter()
            .filter(|required| required.flags.contains(ModuleRequiresFlags::TRANSITIVE));
        Some(Module {
            name: module.name.to_string(),
            exports: exports
                .map(|export| export.package_name.replace('/', "."))
                .collect(),
            transitive: requires.map(|required| required.name.to_string()).collect(),
            is_automatic: false,
        })
    })
}

/// Whether two versions of a class have the same annotations in the same places, on all that both declare.
pub fn are_annotated_alike(first: &[u8], second: &[u8]) -> Result<bool> {
    let (first, second) = (
        annotations_by_member(&read(first)?),
        annotations_by_member(&read(second)?),
    );
    Ok(first.iter().all(|(member, annotations)| {
        second
            .get(member)
            .is_none_or(|others| others == annotations)
    }))
}

/// The parser's types cannot be compared, but their descriptions can.
fn annotations_by_member(class: &cafebabe::ClassFile) -> BTreeMap<String, BTreeSet<String>> {
    let describe = |attributes: &[AttributeInfo]| {
        let annotations = attributes
            .iter()
            .filter(|attribute| attribute.name.ends_with("Annotations"));
        annotations
            .map(|attribute| format!("{:?}", attribute.data))
            .collect()
    };
    let fields = class
        .fields
        .iter()
        .map(|field| (field.name.to_string(), describe(&field.attributes)));
    let methods = class.methods.iter().map(|method| {
        (
            format!("{}{}", method.name, method.descriptor),
            describe(&method.attributes),
        )
    });
    fields
        .chain(methods)
        .chain([(String::new(), describe(&class.attributes))])
        .collect()
}

fn read(bytes: &[u8]) -> Result<cafebabe::ClassFile<'_>> {
    let parse =
        || cafebabe::parse_class_with_options(bytes, ParseOptions::default().parse_bytecode(false));
    std::panic::catch_unwind(parse)
        .map_err(|_| anyhow!("it is malformed"))?
        .map_err(|error| anyhow!("{error}"))
}

fn member(
    name: &str,
    flags: u16,
    descriptor: &dyn ToString,
    arity: usize,
    attributes: &[AttributeInfo],
) -> Option<CompiledMember> {
    if Flags(flags).has(Flags::SYNTHETIC) || name == "<clinit>" {
        return None;
    }
    let generic = signature(attributes);
    let is_generic_signature = generic.is_some();
    let signature = generic.unwrap_or_else(|| descriptor.to_string());
    let constant = attributes
        .iter()
        .find_map(|attribute| match &attribute.data {
            AttributeData::ConstantValue(LiteralConstant::Integer(value)) if signature == "Z" => {
                Some(Constant::Boolean(*value != 0))
            }
            AttributeData::ConstantValue(LiteralConstant::Integer(value)) => {
                Some(Constant::Int(*value))
            }
            AttributeData::ConstantValue(LiteralConstant::Long(value)) => {
                Some(Constant::Long(*value))
            }
            AttributeData::ConstantValue(LiteralConstant::String(value)) => {
                Some(Constant::Text(value.to_string()))
            }
            _ => None,
        });
    let annotations = annotations(attributes);
    Some(CompiledMember {
        name: name.into(),
        flags: Flags(flags),
        signature,
        is_generic_signature,
        arity,
        annotations,
        constant,
        thrown: thrown(attributes),
    })
}

fn thrown(attributes: &[AttributeInfo]) -> Vec<String> {
    let listed = attributes
        .iter()
        .find_map(|attribute| match &attribute.data {
            AttributeData::Exceptions(classes) => Some(classes),
            _ => None,
        });
    listed
        .into_iter()
        .flatten()
        .map(ToString::to_string)
        .collect()
}

fn signature(attributes: &[AttributeInfo]) -> Option<String> {
    attributes
        .iter()
        .find_map(|attribute| match &attribute.data {
            AttributeData::Signature(signature) => Some(signature.to_string()),
            _ => None,
        })
}

fn annotations(attributes: &[AttributeInfo]) -> Vec<CompiledAnnotation> {
    let mut found: Vec<&Annotation> = Vec::new();
    for attribute in attributes {
        match &attribute.data {
            AttributeData::RuntimeVisibleAnnotations(all)
            | AttributeData::RuntimeInvisibleAnnotations(all) => found.extend(all),
            AttributeData::RuntimeVisibleParameterAnnotations(all)
            | AttributeData::RuntimeInvisibleParameterAnnotations(all) => {
                found.extend(all.iter().flat_map(|parameter| &parameter.annotations));
            }
            AttributeData::RuntimeVisibleTypeAnnotations(all)
            | AttributeData::RuntimeInvisibleTypeAnnotations(all) => {
                found.extend(all.iter().map(|on_type| &on_type.annotation));
            }
            _ => {}
        }
    }
    let keep = |annotation: &Annotation| {
        let class = annotation
            .type_descriptor
            .to_string()
            .strip_prefix('L')?
            .strip_suffix(';')?
            .to_owned();
        let value = annotation
            .elements
            .iter()
            .find(|element| element.name == "value")
            .and_then(|element| match &element.value {
                AnnotationElementValue::IntConstant(value) => Some(Constant::Int(*value)),
                AnnotationElementValue::StringConstant(value) => {
                    Some(Constant::Text(value.to_string()))
                }
                _ => None,
            });
        let is_of_jdk = class.starts_with("java/") || class.starts_with("jdk/");
        (!is_of_jdk || class == "java/beans/Transient").then(|| {
            let elements = annotation.elements.iter();
            let elements = elements.map(|each| (Name::from(&each.name), words_of(&each.value)));
            CompiledAnnotation {
                class,
                value,
                elements: elements.collect(),
            }
        })
    };
    found.into_iter().filter_map(keep).collect()
}

fn words_of(value: &AnnotationElementValue) -> Vec<String> {
    match value {
        AnnotationElementValue::StringConstant(text) => vec![text.to_string()],
        AnnotationElementValue::BooleanConstant(truth) => vec![(*truth != 0).to_string()],
        AnnotationElementValue::EnumConstant { const_name, .. } => vec![const_name.to_string()],
        AnnotationElementValue::ClassLiteral { class_name } => vec![class_name.to_string()],
        AnnotationElementValue::ArrayValue(values) => values.iter().flat_map(words_of).collect(),
        _ => Vec::new(),
    }
}
