//! Digests of the facts that computations read. None holds an offset into a file, so moving a
//! declaration changes no fingerprint.

use crate::model::reads::{self, Read};
use crate::model::{ClassId, FieldId, Member, MethodId, Part, Program};
use crate::resolve;
use crate::source::{FileId, Location};
use crate::syntax::tree::Name;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};

pub fn hash(value: impl Hash) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(value)
}

pub fn of(program: &Program, read: Read) -> u64 {
    let compute = || match read {
        Read::Class(class) => of_class(program, class),
        Read::Named(class, name) => of_name(program, class, name),
        Read::Members(class) => {
            let fields: Vec<_> = program
                .fields(class)
                .map(|field| (field, program.field(field).name))
                .collect();
            let methods: Vec<_> = program
                .methods(class)
                .map(|method| (method, program.method(method).name))
                .collect();
            hash((
                fields,
                methods,
                program
                    .class(class)
                    .source()
                    .map(|(_, written)| written.initializers.len()),
            ))
        }
        Read::Functional(class) => hash(program.functional_method(class)),
        Read::Inside(class) => hash(program.classes_inside(class)),
        Read::Code(member) => of_code(program, member),
        Read::File(file) => of_file(program, file),
        Read::Closures(file) => {
            hash(["::", "->"].map(|token| program.members_holding(file, token)))
        }
        Read::TypeName(file, name) => hash(program.file_class(file, name)),
        Read::BinaryName(name) => hash(program.class_named(&name)),
        Read::Files => hash(program.inputs.sources().collect::<Vec<_>>()),
        Read::Heirs(class) => hash(program.possible_heirs(class)),
        Read::Declarers(name) => hash(program.declarers_of(name)),
    };
    reads::noted(compute).0
}

pub fn of_file(program: &Program, file: FileId) -> u64 {
    let unit = program.unit(file);
    let imports: Vec<&str> = unit
        .imports
        .iter()
        .map(|import| program.text(file.at(import.span)))
        .collect();
    hash((
        unit.package,
        imports,
        program.role(file),
        program.is_parsed(file),
        unit.uses_lombok(),
        &unit.generated.doubt,
    ))
}

/// The text, and the grades that its annotations stand for.
fn of_text(program: &Program, location: Location) -> u64 {
    let marks: Vec<_> = program
        .marks_within(location)
        .map(|mark| mark.value)
        .collect();
    hash((program.text(location), marks))
}

fn of_code(program: &Program, member: Member) -> u64 {
    let text = program
        .part_location(Part::Member(member))
        .map(|location| of_text(program, location));
    hash((
        text,
        program.member_name(member),
        program.classes_within(member),
    ))
}

fn of_class(program: &Program, id: ClassId) -> u64 {
    resolve::settle(program, id);
    let class = program.class(id);
    let header = program
        .part_location(Part::Class(id))
        .map(|location| of_text(program, location));
    let bounds: Vec<_> = program
        .type_variables(id)
        .iter()
        .map(|&variable| program.bound(variable))
        .collect();
    let identity = (
        class.name,
        class.package,
        class.kind,
        class.flags,
        class.outer,
        program.anchor_place(class.place()),
    );
    let ancestry = (
        program.ancestors(id),
        program.has_unknown_ancestor(id),
        program.views(id),
    );
    hash((
        identity,
        header,
        ancestry,
        bounds,
        program.class_mark(id),
        program.declared_member_classes(id),
    ))
}

fn of_name(program: &Program, class: ClassId, name: Name) -> u64 {
    resolve::settle(program, class);
    let field = program
        .declared_field(class, name)
        .map(|field| of_field(program, field));
    let methods: Vec<u64> = program
        .declared_methods(class, name)
        .map(|method| of_method(program, method))
        .collect();
    hash((field, methods, program.visible_methods(class, name)))
}

fn of_field(program: &Program, id: FieldId) -> u64 {
    let file = program.class(id.class).source().map(|(file, _)| file);
    let written = file.zip(program.written_field(id));
    let header = written.map(|(file, written)| {
        (
            program.text(file.at(written.header())),
            written.initializer.is_some(),
        )
    });
    let place = program.anchor_place(program.field_place(id));
    hash((
        id,
        program.field(id).flags,
        program.field_type(id),
        header,
        place,
        program.constant_of(id),
    ))
}

fn of_method(program: &Program, id: MethodId) -> u64 {
    let method = program.method(id);
    let written = program.method_declaration(id);
    let header = written.map(|(file, written)| {
        (
            program.text(file.at(written.header())),
            written.body.is_some(),
        )
    });
    let signatures = (
        program.declared_signature(id),
        program.signature(id),
        program.thrown_by(id),
    );
    let place = program.anchor_place(program.method_place(id));
    hash((
        id,
        method.flags,
        method.implicit,
        header,
        place,
        signatures,
        program.overridden(id),
    ))
}
