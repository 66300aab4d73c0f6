//! The protocol counts lines from 0, and columns in UTF-16 or UTF-8 units.

use crate::source::SourceFile;
use lsp_types::{Position, Range};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Units {
    Utf8,
    #[default]
    Utf16,
}

impl Units {
    /// In a text with any line ends. A place past the end of its line, or of the text, means that end.
    pub fn offset(self, text: &str, position: Position) -> usize {
        let mut start = 0;
        for _ in 0..position.line {
            let Some(end) = text[start..].find(['\r', '\n']) else {
                return text.len();
            };
            start += end
                + if text[start + end..].starts_with("\r\n") {
                    2
                } else {
                    1
                };
        }
        let mut counted = 0;
        let past = text[start..].find(|letter| {
            counted += self.of(letter);
            counted > position.character as usize || matches!(letter, '\r' | '\n')
        });
        past.map_or(text.len(), |past| start + past)
    }

    /// Takes bytes of the file's original text.
    pub fn range(self, file: &SourceFile, bytes: std::ops::Range<usize>) -> Range {
        let [start, end] =
            [bytes.start, bytes.end].map(|offset| self.at(file, file.line_and_column(offset)));
        Range { start, end }
    }

    /// Takes a line and a column as findings have them.
    pub fn at(self, file: &SourceFile, (line, column): (usize, usize)) -> Position {
        let text = &file.original()[file.line_range(line.clamp(1, file.line_count()))];
        let character: usize = text
            .chars()
            .take(column.saturating_sub(1))
            .map(|letter| self.of(letter))
            .sum();
        Position::new(line.saturating_sub(1) as u32, character as u32)
    }

    fn of(self, letter: char) -> usize {
        match self {
            Units::Utf8 => letter.len_utf8(),
            Units::Utf16 => letter.len_utf16(),
        }
    }
}
