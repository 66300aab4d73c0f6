//! Builds a new text from pieces of an old one, remembering where each piece came from.

use super::Span;

/// Maps spans of a rewritten text back to the text it was made from.
#[derive(Clone, Debug, Default)]
pub struct SourceMap {
    pieces: Vec<Piece>,
}

pub struct Rewriter<'a> {
    old: &'a str,
    new: String,
    map: SourceMap,
}

#[derive(Clone, Debug)]
struct Piece {
    new_start: u32,
    old: Span,
    is_copy: bool,
}

impl SourceMap {
    /// Where the first copy of an old byte is.
    pub fn forward(&self, offset: u32) -> Option<u32> {
        let piece = self
            .pieces
            .iter()
            .find(|piece| piece.is_copy && piece.old.contains(offset))?;
        Some(piece.new_start + (offset - piece.old.start))
    }

    pub fn back(&self, span: Span) -> Span {
        let piece_at = |offset: u32| {
            self.pieces.get(
                self.pieces
                    .partition_point(|piece| piece.new_start <= offset)
                    .checked_sub(1)?,
            )
        };
        let (Some(first), Some(last)) = (
            piece_at(span.start),
            piece_at(span.end.saturating_sub(1).max(span.start)),
        ) else {
            return Span::default();
        };
        let start = if first.is_copy {
            first.old.start + (span.start - first.new_start)
        } else {
            first.old.start
        };
        let end = if last.is_copy {
            last.old.start + (span.end - last.new_start)
        } else {
            last.old.end
        };
        // Pieces may have been reordered.
        Span {
            start,
            end: if end >= start { end } else { first.old.end },
        }
    }
}

impl<'a> Rewriter<'a> {
    pub fn new(old: &'a str) -> Self {
        Rewriter {
            old,
            new: String::new(),
            map: SourceMap::default(),
        }
    }

    /// Appends part of the old text.
    pub fn copy(&mut self, old: Span) {
        let Some(text) = self.old.get(old.range()).filter(|text| !text.is_empty()) else {
            return;
        };
        match self.map.pieces.last_mut() {
            Some(last) if last.is_copy && last.old.end == old.start => last.old.end = old.end,
            _ => self.map.pieces.push(Piece {
                new_start: self.new.len() as u32,
                old,
                is_copy: true,
            }),
        }
        self.new.push_str(text);
    }

    /// Appends new text. A position anywhere in it maps back to all of `blamed`.
    pub fn insert(&mut self, text: &str, blamed: Span) {
        if !text.is_empty() {
            self.map.pieces.push(Piece {
                new_start: self.new.len() as u32,
                old: blamed,
                is_copy: false,
            });
            self.new.push_str(text);
        }
    }

    /// How many bytes have been written.
    pub fn position(&self) -> usize {
        self.new.len()
    }

    pub fn finish(self) -> (String, SourceMap) {
        (self.new, self.map)
    }
}
