//! Parses a skeleton a statement or a member at a time, and remembers the tree of each such piece.
//! With names gone, most pieces are like an earlier one, and tree-sitter need not see them again.
//!
//! A piece has its braces emptied. Its tree tells what they held, and that is parsed in turn, inside
//! a frame that puts the parser in the same state. At any doubt the skeleton is left to be parsed
//! whole, so every syntax error comes from there.

mod saved;
#[cfg(test)]
mod tests;

pub use saved::SavedPieces;

use super::flat::{Entry, FlatTree, Kind, Node, Role};
use super::parser::{self, Shown};
use super::skeleton::Skeleton;
use crate::source::Span;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

/// Far below the limit on nesting, so that only a parse of the whole decides about that.
const MAX_DEPTH: usize = 1_000;

/// A longer piece is unlikely to come again.
const MAX_REMEMBERED_BYTES: usize = 200;

/// Past this many pieces, a thread forgets them all.
const MAX_REMEMBERED: usize = 1 << 15;

/// After a semicolon or a brace, these go on with the same statement.
const CONTINUATIONS: [&[u8]; 5] = [b"else", b"catch", b"finally", b"while", b"instanceof"];

thread_local! {
    static KNOWN: RefCell<Known> = RefCell::default();
}

/// By the kind of the node around a piece, as one byte, and then the piece.
type Known = FxHashMap<Box<[u8]>, Rc<Shape>>;

/// The nodes of one piece, with spans that count from its start.
struct Shape {
    /// The node around them comes first.
    entries: Box<[Entry]>,
    depth: usize,
}

/// A pair of braces that a piece shows as empty.
struct Hole {
    /// Where the opening brace is in the piece.
    at: usize,
    /// How many bytes are left out, here and in the holes before.
    left_out: usize,
    contents: Stretch,
}

/// Part of the skeleton, with the delimiters in it.
#[derive(Clone)]
struct Stretch {
    bytes: Range<usize>,
    delimiters: Range<usize>,
}

struct Piece {
    bytes: Range<usize>,
    holes: SmallVec<[Hole; 4]>,
}

struct Assembly<'a> {
    skeleton: &'a Skeleton,
    /// For each delimiter that is an opening brace, the one that closes it.
    partners: Vec<u32>,
    known: &'a mut Known,
    saved: Option<&'a SavedPieces<'a>>,
    key: Vec<u8>,
    entries: Vec<Entry>,
}

/// Gives nothing unless the skeleton is free of syntax errors.
pub fn parse(skeleton: &Skeleton, saved: Option<&SavedPieces>) -> Option<FlatTree> {
    let (partners, bytes) = (partners(skeleton)?, 0..skeleton.bytes.len());
    let mut entries = Vec::with_capacity(bytes.len());
    entries.push(Entry {
        kind: Kind::Program,
        role: Role::Other,
        span: skeleton.original(bytes.clone()),
        descendants: 0,
    });
    KNOWN.with_borrow_mut(|known| {
        let delimiters = 0..partners.len();
        let mut assembly = Assembly {
            skeleton,
            partners,
            known,
            saved,
            key: Vec::new(),
            entries,
        };
        assembly.fill(0, Stretch { bytes, delimiters }, 0)?;
        Some(FlatTree {
            entries: assembly.entries,
            errors: Vec::new(),
        })
    })
}

fn partners(skeleton: &Skeleton) -> Option<Vec<u32>> {
    let (mut partners, mut open) = (vec![0; skeleton.delimiters.len()], Vec::new());
    for (index, &at) in skeleton.delimiters.iter().enumerate() {
        match skeleton.bytes[at as usize] {
            b'{' => open.push(index),
            b'}' => partners[open.pop()?] = index as u32,
            _ => {}
        }
    }
    open.is_empty().then_some(partners)
}

impl Assembly<'_> {
    /// Adds the children of `parent`, which is the last entry so far.
    fn fill(&mut self, parent: usize, mut rest: Stretch, depth: usize) -> Option<()> {
        let around = self.entries[parent].kind;
        while !rest.bytes.is_empty() {
            let piece = self.cut(around, &mut rest);
            let shape = self.shape(around, &piece)?;
            let depth = Some(depth + shape.depth).filter(|&depth| depth <= MAX_DEPTH)?;
            let mut filled = 0;
            self.copy(&shape.entries[1..], &piece, &mut filled, depth)?;
            if filled != piece.holes.len() {
                return None;
            }
        }
        self.close(parent);
        let entries = &self.entries[parent..];
        (around != Kind::SwitchBlock || !mixes_forms(Node { entries })).then_some(())
    }

    /// Takes the first piece off. One that holds several statements does no harm.
    fn cut(&self, around: Kind, rest: &mut Stretch) -> Piece {
        let (bytes, places) = (&self.skeleton.bytes, &self.skeleton.delimiters);
        let (start, mut end) = (rest.bytes.start, rest.bytes.end);
        let (mut holes, mut left_out, mut parentheses) = (SmallVec::new(), 0, 0usize);
        while let Some(index) = rest.delimiters.next() {
            let mut at = places[index] as usize;
            match bytes[at] {
                b'(' => parentheses += 1,
                b')' => parentheses = parentheses.saturating_sub(1),
                b'{' => {
                    let closing = self.partners[index] as usize;
                    let contents = Stretch {
                        bytes: at + 1..places[closing] as usize,
                        delimiters: index + 1..closing,
                    };
                    let in_piece = at - start - left_out;
                    (at, rest.delimiters.start) = (contents.bytes.end, closing + 1);
                    if !contents.bytes.is_empty() {
                        left_out += contents.bytes.len();
                        holes.push(Hole {
                            at: in_piece,
                            left_out,
                            contents,
                        });
                    }
                }
                _ => {}
            }
            if parentheses == 0 && is_boundary(around, bytes[at], &bytes[at + 1..end]) {
                end = at + 1;
                break;
            }
        }
        rest.bytes.start = end;
        Piece {
            bytes: start..end,
            holes,
        }
    }

    fn shape(&mut self, around: Kind, piece: &Piece) -> Option<Rc<Shape>> {
        let (bytes, key) = (&self.skeleton.bytes, &mut self.key);
        key.clear();
        key.push(around as u8);
        let mut from = piece.bytes.start;
        for hole in &piece.holes {
            key.extend_from_slice(&bytes[from..hole.contents.bytes.start]);
            from = hole.contents.bytes.end;
        }
        key.extend_from_slice(&bytes[from..piece.bytes.end]);
        if let Some(shape) = self.known.get(&key[..]) {
            return Some(shape.clone());
        }
        let parse = || {
            let entries = parse_in_frame(around, &key[1..])?;
            if let Some(saved) = self.saved {
                saved.put(key, &entries);
            }
            Some(entries)
        };
        let entries = self.saved.and_then(|saved| saved.get(key)).or_else(parse)?;
        let depth = depth(&entries);
        let shape = Rc::new(Shape { entries, depth });
        if self.known.len() == MAX_REMEMBERED {
            self.known.clear();
        }
        if key.len() <= MAX_REMEMBERED_BYTES {
            self.known.insert(key[..].into(), shape.clone());
        }
        Some(shape)
    }

    /// Adds siblings from a piece's shape, and what is in the holes among them.
    fn copy(
        &mut self,
        mut nodes: &[Entry],
        piece: &Piece,
        filled: &mut usize,
        depth: usize,
    ) -> Option<()> {
        while let Some(first) = nodes.first() {
            let (node, later) = nodes.split_at(1 + first.descendants as usize);
            let (index, range) = (self.entries.len(), first.span.range());
            let hole = piece.holes.get(*filled).filter(|hole| hole.at < range.end);
            nodes = later;
            let Some(hole) = hole else {
                let last = filled.checked_sub(1).map(|last| &piece.holes[last]);
                self.place(
                    node,
                    piece.bytes.start + last.map_or(0, |hole| hole.left_out),
                );
                continue;
            };
            self.entries.push(Entry {
                span: self.skeleton.original(piece.in_skeleton(range.clone())),
                ..*first
            });
            // A statement that is only a block has the same span as the block.
            if range == (hole.at..hole.at + 2) && first.descendants == 0 {
                *filled += 1;
                self.fill(index, hole.contents.clone(), depth)?;
            } else {
                self.copy(&node[1..], piece, filled, depth)?;
                self.close(index);
            }
        }
        Some(())
    }

    /// Adds nodes that have no hole in them.
    fn place(&mut self, nodes: &[Entry], offset: usize) {
        let skeleton = self.skeleton;
        self.entries.extend(nodes.iter().map(|entry| {
            let Range { start, end } = entry.span.range();
            Entry {
                span: skeleton.original(offset + start..offset + end),
                ..*entry
            }
        }));
    }

    fn close(&mut self, index: usize) {
        self.entries[index].descendants = (self.entries.len() - index - 1) as u32;
    }
}

impl Piece {
    fn in_skeleton(&self, range: Range<usize>) -> Range<usize> {
        let of_byte = |offset: usize| {
            let before = self.holes.partition_point(|hole| hole.at < offset);
            let left_out = self.holes[..before].last().map_or(0, |hole| hole.left_out);
            self.bytes.start + offset + left_out
        };
        of_byte(range.start)..of_byte(range.end.saturating_sub(1)) + 1
    }
}

fn parse_in_frame(around: Kind, piece: &[u8]) -> Option<Box<[Entry]>> {
    let (before, after) = frame(around)?;
    let bytes = [before.as_bytes(), piece, after.as_bytes()].concat();
    let tree = parser::parse(&Shown {
        bytes: &bytes,
        original: &|range| Span::new(range.start, range.end),
        text: "",
    });
    let tree = tree.ok().filter(|tree| tree.errors.is_empty())?;
    let with_braces = Span::new(
        before.len().saturating_sub(1),
        before.len() + piece.len() + after.len().min(1),
    );
    let is_around = |entry: &Entry| entry.kind == around && entry.span == with_braces;
    let nodes = &tree.entries[tree.entries.iter().position(is_around)?..];
    let from_start = |offset: u32| (offset as usize).saturating_sub(before.len());
    let entries: Box<[Entry]> = nodes[..=nodes[0].descendants as usize]
        .iter()
        .map(|entry| Entry {
            span: Span::new(from_start(entry.span.start), from_start(entry.span.end)),
            ..*entry
        })
        .collect();
    Some(entries)
}

/// What to put before and after a piece so that it stands in a node of this kind.
fn frame(around: Kind) -> Option<(&'static str, &'static str)> {
    Some(match around {
        Kind::Program => ("", ""),
        Kind::Block => ("{", "}"),
        Kind::SwitchBlock => ("switch(Z){", "}"),
        Kind::ClassBody => ("class Z{", "}"),
        Kind::InterfaceBody => ("interface Z{", "}"),
        Kind::EnumBody => ("enum Z{", "}"),
        Kind::AnnotationTypeBody => ("@interface Z{", "}"),
        Kind::ModuleBody => ("module Z{", "}"),
        Kind::ConstructorBody => ("class Z{Z(){", "}}"),
        Kind::ArrayInitializer => ("Z Z={", "};"),
        Kind::ElementValueArrayInitializer => ("@Z({", "})class Z{}"),
        _ => return None,
    })
}

/// Whether one child of the node `around` surely ends with `last`, when `next` follows.
fn is_boundary(around: Kind, last: u8, next: &[u8]) -> bool {
    let starts_with_any = |words: &[&[u8]]| words.iter().any(|word| next.starts_with(word));
    match (around, last) {
        (Kind::EnumBody | Kind::ArrayInitializer | Kind::ElementValueArrayInitializer, _) => false,
        // `default` may also be a modifier.
        (Kind::SwitchBlock, b';' | b'}') => starts_with_any(&[b"case", b"default:", b"default->"]),
        (_, b';') => !starts_with_any(&CONTINUATIONS),
        (_, b'}') => {
            matches!(next.first(), Some(b'Z' | b'a'..=b'z' | b'@' | b'{'))
                && !starts_with_any(&CONTINUATIONS)
        }
        _ => false,
    }
}

/// The grammar takes `case A:` and `case B ->` apart, but not in one switch.
fn mixes_forms(switch: Node) -> bool {
    let is_rule = |case: Node| case.kind() == Kind::SwitchRule;
    switch.children().any(is_rule) && !switch.children().all(is_rule)
}

fn depth(entries: &[Entry]) -> usize {
    let (mut ends, mut deepest) = (Vec::new(), 0);
    for (index, entry) in entries.iter().enumerate() {
        while ends.pop_if(|end| *end < index).is_some() {}
        ends.push(index + entry.descendants as usize);
        deepest = deepest.max(ends.len());
    }
    deepest
}
