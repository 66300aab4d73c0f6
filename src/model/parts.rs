//! Divides a file into the parts that are checked, and remembered, one by one. A place is kept
//! relative to its part, so that it outlasts edits elsewhere.

use super::*;
use crate::source::Span;
use crate::syntax::generated::Purpose;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Member {
    Method(MethodId),
    Field(FieldId),
    /// An initialiser block, by its position in the class.
    Initializer(ClassId, u32),
}

/// Local and anonymous classes belong to the member that they are written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Part {
    /// What stands outside the classes.
    File(FileId),
    /// The header.
    Class(ClassId),
    Member(Member),
}

/// A range of text, counted from the start of its part.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Anchored {
    part: Part,
    span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum AnchoredPlace {
    Source(Anchored),
    Outside(String),
}

impl Part {
    pub fn class(self) -> Option<ClassId> {
        match self {
            Part::File(_) => None,
            Part::Class(class) => Some(class),
            Part::Member(member) => Some(member.class()),
        }
    }
}

impl Member {
    pub fn class(self) -> ClassId {
        match self {
            Member::Method(MethodId { class, .. })
            | Member::Field(FieldId { class, .. })
            | Member::Initializer(class, _) => class,
        }
    }
}

impl Program {
    /// The classes that are in no body.
    pub fn named_classes_in(&self, file: FileId) -> impl Iterator<Item = ClassId> {
        self.files[file.index()].named.iter().copied()
    }

    pub fn parts_of(&self, file: FileId) -> Vec<Part> {
        let mut parts = Vec::new();
        for class in self.named_classes_in(file) {
            parts.extend(self.all_members(class).map(Part::Member));
            parts.push(Part::Class(class));
        }
        parts.push(Part::File(file));
        parts
    }

    /// The members of a source class that have code, written or implicit.
    pub fn members_with_code(&self, class: ClassId) -> Vec<Member> {
        self.all_members(class)
            .filter(|&member| self.has_code(member))
            .collect()
    }

    pub fn has_code(&self, member: Member) -> bool {
        use Implicit::*;
        match member {
            Member::Method(method) => match self.method(method).implicit {
                Some(Generated(Purpose::Getter(_))) => self.is_reached_as_another(method),
                None | Some(Generated(_)) => self
                    .method_declaration(method)
                    .is_some_and(|(_, written)| written.body.is_some()),
                Some(Accessor(_)) => !self.overridden(method).is_empty(),
                Some(implicit) => matches!(
                    implicit,
                    DefaultConstructor | CanonicalConstructor | ToString | HashCode
                ),
            },
            Member::Field(field) => self
                .written_field(field)
                .is_some_and(|written| written.initializer.is_some()),
            Member::Initializer(..) => true,
        }
    }

    /// Otherwise it is implicit, generated or an initialiser block.
    pub fn can_be_annotated(&self, member: Member) -> bool {
        let is_written = self
            .part_location(Part::Member(member))
            .is_some_and(|location| !self.is_generated(location));
        is_written && !matches!(member, Member::Initializer(..))
    }

    /// A constructor and an initialiser go by the name of their class.
    pub fn member_name(&self, member: Member) -> Name {
        match member {
            Member::Method(method) if !self.method(method).is_constructor() => {
                self.method(method).name
            }
            Member::Field(field) => self.field(field).name,
            _ => self.class(member.class()).name,
        }
    }

    /// The text of a member; for an implicit one, the name of its class.
    pub fn member_span(&self, member: Member) -> Span {
        let of_class = || Some(self.class(member.class()).source()?.1.name_span);
        self.written_span(member)
            .or_else(of_class)
            .unwrap_or_default()
    }

    /// The member whose body holds this one: itself, unless its class is local.
    pub fn root_of(&self, member: Member) -> Member {
        self.member_around(member.class()).unwrap_or(member)
    }

    /// For a local or anonymous class, the member of a named class that it is written in.
    pub fn member_around(&self, class: ClassId) -> Option<Member> {
        let (file, written) = self
            .class(class)
            .source()
            .filter(|_| self.is_local(class))?;
        match self.part_at(file, written.span.start) {
            Part::Member(member) => Some(member),
            _ => None,
        }
    }

    /// The local and anonymous classes in a member of a named class, at any depth.
    pub fn classes_within(&self, member: Member) -> Vec<ClassId> {
        let Some((file, _)) = self.class(member.class()).source() else {
            return Vec::new();
        };
        self.note(Read::Code(member));
        let local = &self.files[file.index()].local;
        let Some(span) = self.written_span(member).filter(|_| !local.is_empty()) else {
            return Vec::new();
        };
        let from = local.partition_point(|&class| self.extent(class).start < span.start);
        let inside = local[from..]
            .iter()
            .copied()
            .take_while(|&class| span.contains(self.extent(class).start));
        inside
            .filter(|&class| self.member_around(class) == Some(member))
            .collect()
    }

    /// The members of a file whose text holds the token, which is `::` or `->`.
    pub fn members_holding(&self, file: FileId, token: &str) -> Vec<Member> {
        self.note(Read::Closures(file));
        if !self.file(file).text().contains(token) {
            return Vec::new();
        }
        let members = self
            .named_classes_in(file)
            .flat_map(|class| self.all_members(class));
        members
            .filter(|&member| self.text(file.at(self.member_span(member))).contains(token))
            .collect()
    }

    pub fn all_members_holding(&self, token: &str) -> impl Iterator<Item = Member> {
        self.note(Read::Files);
        self.inputs
            .sources()
            .flat_map(move |file| self.members_holding(file, token))
    }

    pub fn part_at(&self, file: FileId, offset: u32) -> Part {
        let named = &self.files[file.index()].named;
        let last =
            named[..named.partition_point(|&class| self.extent(class).start <= offset)].last();
        let mut around =
            std::iter::successors(last.copied(), |&class| self.classes[class.0 as usize].outer);
        let Some(class) = around.find(|&class| self.extent(class).contains(offset)) else {
            return Part::File(file);
        };
        self.member_at(class, offset)
            .map_or(Part::Class(class), Part::Member)
    }

    /// Nothing for a part that has no text of its own.
    pub fn part_location(&self, part: Part) -> Option<Location> {
        match part {
            Part::File(file) => Some(file.at(Span::new(0, self.file(file).text().len()))),
            Part::Class(class) => self
                .class(class)
                .source()
                .map(|(file, written)| file.at(written.header())),
            Part::Member(member) => Some(
                self.class(member.class())
                    .source()?
                    .0
                    .at(self.written_span(member)?),
            ),
        }
    }

    pub fn anchor(&self, Location { file, span }: Location) -> Anchored {
        let part = self.part_at(file, span.start);
        let start = self
            .part_location(part)
            .map_or(0, |location| location.span.start);
        Anchored {
            part,
            span: Span {
                start: span.start - start,
                end: span.end.saturating_sub(start),
            },
        }
    }

    pub fn locate(&self, Anchored { part, span }: Anchored) -> Location {
        let Location { file, span: whole } = self
            .part_location(part)
            .unwrap_or(FileId(0).at(Span::default()));
        file.at(Span {
            start: whole.start + span.start,
            end: whole.start + span.end,
        })
    }

    pub fn anchor_place(&self, place: Place) -> AnchoredPlace {
        match place {
            Place::Source(location) => AnchoredPlace::Source(self.anchor(location)),
            Place::Outside(name) => AnchoredPlace::Outside(name),
        }
    }

    pub fn locate_place(&self, place: &AnchoredPlace) -> Place {
        match place {
            AnchoredPlace::Source(anchored) => self.locate(*anchored).into(),
            AnchoredPlace::Outside(name) => Place::Outside(name.clone()),
        }
    }

    pub fn all_members(&self, class: ClassId) -> impl Iterator<Item = Member> {
        let initializers = self
            .class(class)
            .source()
            .map_or(0, |(_, written)| written.initializers.len() as u32);
        let (methods, fields) = (
            self.methods(class).map(Member::Method),
            self.fields(class).map(Member::Field),
        );
        methods
            .chain(fields)
            .chain((0..initializers).map(move |index| Member::Initializer(class, index)))
    }

    fn written_span(&self, member: Member) -> Option<Span> {
        match member {
            Member::Method(method) => Some(self.method_declaration(method)?.1.span),
            Member::Field(field) => Some(self.written_field(field)?.span),
            Member::Initializer(class, index) => Some(
                self.class(class)
                    .source()?
                    .1
                    .initializers
                    .get(index as usize)?
                    .span,
            ),
        }
    }

    /// A search by position passes classes that the caller does not depend on, so this notes no read.
    fn extent(&self, class: ClassId) -> Span {
        self.classes[class.0 as usize]
            .source()
            .map(|(_, written)| written.span)
            .unwrap_or_default()
    }

    fn member_at(&self, class: ClassId, offset: u32) -> Option<Member> {
        let (_, written) = self.class(class).source()?;
        if let Some(position) = containing(&written.methods, |method| method.span, offset) {
            return Some(Member::Method(self.method_at(class, position)));
        }
        if let Some(first) = containing(&written.fields, |field| field.span, offset) {
            // Fields that are declared together share a span, and all but their initialisers is the first's.
            let mut together = written.fields[first..]
                .iter()
                .take_while(|field| field.span.contains(offset));
            let own = together.position(|field| {
                field
                    .initializer
                    .as_ref()
                    .is_some_and(|value| value.span.contains(offset))
            });
            return Some(Member::Field(
                self.field_at(class, first + own.unwrap_or(0)),
            ));
        }
        let position = containing(
            &written.initializers,
            |initializer| initializer.span,
            offset,
        )?;
        Some(Member::Initializer(class, position as u32))
    }
}

/// The position of the first item whose span holds the offset, among items in the order of the text.
pub(super) fn containing<T>(items: &[T], span: impl Fn(&T) -> Span, offset: u32) -> Option<usize> {
    let position = items.partition_point(|item| span(item).end <= offset);
    span(items.get(position)?)
        .contains(offset)
        .then_some(position)
}
