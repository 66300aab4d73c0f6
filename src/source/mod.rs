//! Finds, decodes and maps source files. Nothing here knows Java.

pub mod changes;
mod decode;
mod discover;
mod excludes;
pub mod paths;
mod repository;
mod rewrite;

pub use decode::{Encoding, read_text};
pub use discover::discover;
pub use excludes::Excludes;
pub use repository::Repository;
pub use rewrite::{Rewriter, SourceMap};

use std::ops::Range;
use std::sync::OnceLock;

/// Files larger than this are refused unread.
pub const MAX_FILE_BYTES: usize = 16 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(pub u32);

/// A range of bytes in a file's current text, the one after every rewrite.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Location {
    pub file: FileId,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Place {
    Source(Location),
    /// Something without text to show: a jar, a class in one, or an unreadable file.
    Outside(String),
}

/// A file's text as the user wrote it, and as rewritten for the parser.
#[derive(Debug)]
pub struct SourceFile {
    pub name: String,
    original: String,
    /// Annotations that count as written, and that the file on disk lacks.
    added: Vec<changes::Change>,
    rewritten: Option<String>,
    maps: Vec<SourceMap>,
    line_starts: OnceLock<Vec<u32>>,
}

impl FileId {
    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn at(self, span: Span) -> Location {
        Location { file: self, span }
    }
}

impl From<Location> for Place {
    fn from(location: Location) -> Place {
        Place::Source(location)
    }
}

impl Span {
    pub fn new(start: usize, end: usize) -> Span {
        Span {
            start: start as u32,
            end: end as u32,
        }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub fn to(self, last: Span) -> Span {
        Span {
            start: self.start.min(last.start),
            end: self.end.max(last.end),
        }
    }

    pub fn contains(self, offset: u32) -> bool {
        self.start <= offset && offset < self.end
    }
}

impl SourceFile {
    /// Takes text in any line-ending convention, with or without a byte-order mark or a final Ctrl-Z.
    pub fn new(name: String, text: String) -> SourceFile {
        let original = decode::normalise(text);
        SourceFile {
            name,
            original,
            added: Vec::new(),
            rewritten: None,
            maps: Vec::new(),
            line_starts: OnceLock::new(),
        }
    }

    /// The file with no rewrite but its added annotations.
    pub fn fresh(&self) -> SourceFile {
        self.with_added(&[])
    }

    /// The same, with more annotations.
    pub fn with_added(&self, more: &[changes::Change]) -> SourceFile {
        let mut added = [more, &self.added].concat();
        added.sort_by_key(|change| change.range.start);
        let mut file = SourceFile {
            name: self.name.clone(),
            original: self.original.clone(),
            added,
            rewritten: None,
            maps: Vec::new(),
            line_starts: OnceLock::new(),
        };
        if !file.added.is_empty() {
            file.rewrite(changes::changed(&file.original, &file.added));
        }
        file
    }

    /// Whether the span is in text that stands in for other text of the file on disk.
    pub fn is_replaced(&self, span: Span) -> bool {
        let start = self.original_range(span).start;
        (self.added.iter()).any(|change| change.range.contains(&start))
    }

    pub fn original(&self) -> &str {
        &self.original
    }

    pub fn text(&self) -> &str {
        self.rewritten.as_deref().unwrap_or(&self.original)
    }

    pub fn slice(&self, span: Span) -> &str {
        self.text().get(span.range()).unwrap_or_default()
    }

    /// Replaces the current text. Spans taken before this call no longer apply.
    pub fn rewrite(&mut self, (text, map): (String, SourceMap)) {
        self.rewritten = Some(text);
        self.maps.push(map);
    }

    /// Replaces the current text by one in which each byte stands for the one at the same offset.
    pub fn overwrite(&mut self, text: String) {
        self.rewritten = Some(text);
    }

    /// Like [`SourceFile::rewrite`], for a file that others share.
    pub fn rewritten(&self, rewrite: (String, SourceMap)) -> SourceFile {
        let mut copy = SourceFile {
            maps: self.maps.clone(),
            ..self.fresh()
        };
        copy.rewrite(rewrite);
        copy
    }

    /// The bytes of the original text that `span` came from.
    pub fn original_range(&self, span: Span) -> Range<usize> {
        let span = self
            .maps
            .iter()
            .rev()
            .fold(span, |span, map| map.back(span));
        let start = self.original.floor_char_boundary(span.start as usize);
        start
            ..self
                .original
                .ceil_char_boundary(span.end as usize)
                .max(start)
    }

    /// Where an offset of the original text is now. Nothing if a rewrite has replaced it.
    pub fn current_offset(&self, offset: usize) -> Option<u32> {
        self.maps
            .iter()
            .try_fold(offset as u32, |offset, map| map.forward(offset))
    }

    /// Whether the two would be parsed alike.
    pub fn has_same_text(&self, other: &SourceFile) -> bool {
        self.original == other.original && self.added == other.added
    }

    /// The line and column, both from 1, of an offset in the original text. Columns count characters.
    pub fn line_and_column(&self, offset: usize) -> (usize, usize) {
        let line = self
            .line_starts()
            .partition_point(|&start| start as usize <= offset);
        (
            line,
            self.original[self.line_range(line).start..offset]
                .chars()
                .count()
                + 1,
        )
    }

    pub fn line_count(&self) -> usize {
        self.line_starts().len()
    }

    /// The bytes of a line of the original text, without its line break.
    pub fn line_range(&self, line: usize) -> Range<usize> {
        let starts = self.line_starts();
        starts[line - 1] as usize
            ..starts
                .get(line)
                .map_or(self.original.len(), |&next| next as usize - 1)
    }

    fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| {
            std::iter::once(0)
                .chain(
                    self.original
                        .match_indices('\n')
                        .map(|(at, _)| at as u32 + 1),
                )
                .collect()
        })
    }
}
