//! Generated text on its way into a file, and what each class has by then.

use super::host::{Host, Property, Source, plain};
use super::naming::is_identifier;
use crate::source::{Rewriter, SourceMap, Span};
use crate::syntax::generated::{Delegation, Generated, GeneratedMember, Model, Purpose, Share};
use crate::syntax::tree::{CONSTRUCTOR, Class, ClassIndex, Flags};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;
use std::ops::RangeInclusive;

/// Some text, each piece with the user's text that findings in it point at.
#[derive(Clone)]
pub struct Draft {
    pieces: Vec<(String, Span)>,
    blamed: Span,
    member: Option<GeneratedMember>,
}

/// What is added to one class.
#[derive(Default)]
pub struct Body {
    /// By name in lower case, as Lombok compares them, with the numbers of arguments that each takes.
    methods: FxHashMap<String, Vec<RangeInclusive<usize>>>,
    fields: FxHashSet<String>,
    drafts: Vec<Draft>,
    /// Generated classes, each with its name and header.
    nested: Vec<(String, Draft, Body)>,
}

pub struct Bodies<'b> {
    source: Source<'b>,
    bodies: BTreeMap<ClassIndex, Body>,
}

/// Drafts, each with the offset in the old text at which it goes.
#[derive(Default)]
pub struct Insertions(pub Vec<(u32, Draft)>);

impl Draft {
    pub fn plain(text: impl Into<String>, blamed: Span) -> Draft {
        Draft {
            pieces: vec![(text.into(), blamed)],
            blamed,
            member: None,
        }
    }

    pub fn member(purpose: Purpose, blamed: Span) -> Draft {
        let member = GeneratedMember {
            span: Span::default(),
            purpose,
            result: None,
            parameters: Vec::new(),
            delegation: None,
        };
        Draft {
            pieces: Vec::new(),
            blamed,
            member: Some(member),
        }
    }

    pub fn text(self, text: impl Into<String>) -> Draft {
        let blamed = self.blamed;
        self.text_at(text, blamed)
    }

    pub fn text_at(mut self, text: impl Into<String>, blamed: Span) -> Draft {
        self.pieces.push((text.into(), blamed));
        self
    }

    /// The pieces with a separator between them.
    pub fn list(self, separator: &str, pieces: impl IntoIterator<Item = (String, Span)>) -> Draft {
        let add = |draft: Draft, (index, (text, blamed)): (usize, (String, Span))| {
            let before = if index == 0 { "" } else { separator };
            draft.text(before).text_at(text, blamed)
        };
        pieces.into_iter().enumerate().fold(self, add)
    }

    pub fn result(self, model: Model) -> Draft {
        self.with(|member| member.result = Some(model))
    }

    /// Says where the next parameter takes its grades from.
    pub fn parameter(self, model: Model) -> Draft {
        self.with(|member| member.parameters.push(model))
    }

    /// Writes a parameter list whose arguments are stored in these fields.
    pub fn storing(self, fields: &[&Property]) -> Draft {
        let declared =
            |field: &&Property| (format!("{} {}", plain(field.ty), field.name), field.span);
        let listed = self.text("(").list(", ", fields.iter().map(declared));
        let stored = fields
            .iter()
            .map(|field| field.model.sharing(Share::Stored));
        stored.fold(listed.text(")"), Draft::parameter)
    }

    pub fn delegating(self, delegation: Delegation) -> Draft {
        self.with(|member| member.delegation = Some(Box::new(delegation)))
    }

    fn with(mut self, change: impl FnOnce(&mut GeneratedMember)) -> Draft {
        self.member.iter_mut().next().map(change);
        self
    }
}

impl Body {
    /// Lombok does not see a method that is marked `@Tolerate`.
    fn of_written(source: Source, class: &Class) -> Body {
        let mut body = Body::default();
        for method in &class.methods {
            let count = method.parameters.len();
            let arities = match method.flags.has(Flags::VARARGS) {
                true => count.saturating_sub(1)..=usize::MAX,
                false => count..=count,
            };
            if source.on_method(method, "Tolerate").is_none() {
                body.declare(&method.name.name, arities);
            }
        }
        let names = class.fields.iter().map(|field| field.variable.name.name);
        body.fields = names.map(|name| name.to_string()).collect();
        body
    }

    pub fn has_method(&self, name: &str, arity: usize) -> bool {
        let known = self.methods.get(&name.to_lowercase());
        known.is_some_and(|all| all.iter().any(|arities| arities.contains(&arity)))
    }

    pub fn has_method_named(&self, name: &str) -> bool {
        self.methods.contains_key(&name.to_lowercase())
    }

    pub fn has_constructor(&self) -> bool {
        self.has_method_named(CONSTRUCTOR)
    }

    /// Lombok can name a method `class`, but no Java code can call it.
    pub fn add_method(&mut self, name: &str, arity: usize, draft: Draft) {
        if name == CONSTRUCTOR || is_identifier(name) {
            self.declare(name, arity..=arity);
            self.drafts.push(draft);
        }
    }

    pub fn add_missing_method(&mut self, name: &str, arity: usize, draft: Draft) {
        if !self.has_method(name, arity) {
            self.add_method(name, arity, draft);
        }
    }

    pub fn add_missing_field(&mut self, name: &str, draft: Draft) {
        if is_identifier(name) && self.fields.insert(name.into()) {
            self.drafts.push(draft);
        }
    }

    fn declare(&mut self, name: &str, arities: RangeInclusive<usize>) {
        let namesakes = self.methods.entry(name.to_lowercase()).or_default();
        namesakes.push(arities);
    }

    fn into_drafts(self) -> Vec<Draft> {
        let mut drafts = self.drafts;
        for (_, header, body) in self.nested {
            let closing = Draft::plain("}", header.blamed);
            drafts.push(header.text(" {"));
            drafts.extend(body.into_drafts());
            drafts.push(closing);
        }
        drafts
    }
}

impl<'b> Bodies<'b> {
    pub fn new(source: Source<'b>) -> Self {
        let bodies = BTreeMap::new();
        Bodies { source, bodies }
    }

    pub fn of(&mut self, class: ClassIndex) -> &mut Body {
        let source = self.source;
        let written = || Body::of_written(source, &source.unit.classes[class]);
        self.bodies.entry(class).or_insert_with(written)
    }

    /// The host's member class of this name, which is made with this header unless it exists.
    pub fn nested(&mut self, host: &Host, name: &str, header: Draft) -> &mut Body {
        if let Some(written) = host.member_class(name) {
            return self.of(written);
        }
        let nested = &mut self.of(host.index).nested;
        let position = nested.iter().position(|(known, ..)| known == name);
        let position = position.unwrap_or_else(|| {
            nested.push((name.into(), header, Body::default()));
            nested.len() - 1
        });
        &mut nested[position].2
    }

    pub fn insert_into(self, insertions: &mut Insertions) {
        for (index, body) in self.bodies {
            let (class, drafts) = (&self.source.unit.classes[index], body.into_drafts());
            // Ends an enum's constants, and is harmless elsewhere.
            let semicolon = (!drafts.is_empty()).then(|| Draft::plain(";", class.name_span));
            let closing_brace = class.body_span.end.saturating_sub(1);
            let all = semicolon.into_iter().chain(drafts);
            insertions.0.extend(all.map(|draft| (closing_brace, draft)));
        }
    }
}

impl Insertions {
    pub fn written_into(mut self, text: &str) -> ((String, SourceMap), Generated) {
        self.0.sort_by_key(|&(offset, _)| offset);
        let (mut out, mut generated) = (Rewriter::new(text), Generated::default());
        // For each offset of the old text at which something was inserted, how far what follows has moved.
        let (mut shifts, mut copied) = (BTreeMap::new(), 0);
        for (offset, draft) in self.0 {
            out.copy(Span {
                start: std::mem::replace(&mut copied, offset),
                end: offset,
            });
            let start = out.position();
            for (piece, blamed) in &draft.pieces {
                out.insert(piece, *blamed);
            }
            let span = Span::new(start, out.position());
            match generated.spans.last_mut() {
                Some(last) if last.end == span.start => last.end = span.end,
                _ => generated.spans.push(span),
            }
            let placed = |member| GeneratedMember { span, ..member };
            generated.members.extend(draft.member.map(placed));
            shifts.insert(offset, span.end - offset);
        }
        out.copy(Span::new(copied as usize, text.len()));
        let moved = |offset: u32| {
            let before = shifts.range(..offset).next_back();
            offset + before.map_or(0, |(_, &shift)| shift)
        };
        let members = generated.members.iter_mut();
        for Model { declaration, .. } in members.flat_map(GeneratedMember::models_mut) {
            *declaration = Span {
                start: moved(declaration.start),
                end: moved(declaration.end),
            };
        }
        (out.finish(), generated)
    }
}
