//! Turns the bytes of a file, as people save them, into text.

use super::MAX_FILE_BYTES;
use anyhow::{Context, Result, bail};
use std::fs::{self, File};
use std::io::Read;
use std::path::Path;

/// The encoding of files that have no byte-order mark.
#[derive(Clone, Copy, Debug)]
pub struct Encoding(&'static encoding_rs::Encoding);

impl Default for Encoding {
    fn default() -> Self {
        Encoding(encoding_rs::UTF_8)
    }
}

impl Encoding {
    pub fn named(name: &str) -> Result<Encoding> {
        // Build tools pass Java's names, some of which the web's list spells differently.
        let label = match name.to_ascii_lowercase().replace('_', "-").as_str() {
            "iso8859-1" => "iso-8859-1",
            "iso8859-15" => "iso-8859-15",
            "ms936" | "cp936" => "gbk",
            "ms949" | "cp949" | "x-windows-949" => "euc-kr",
            "ms950" | "cp950" => "big5",
            "cp932" => "shift_jis",
            "utf-16" => "utf-16be",
            _ => name,
        };
        encoding_rs::Encoding::for_label_no_replacement(label.as_bytes())
            .map(Encoding)
            .with_context(|| {
                format!(
                    "unknown encoding `{name}`; try a name such as UTF-8, windows-1252 or Shift_JIS"
                )
            })
    }
}

pub fn read_text(path: &Path, encoding: Encoding) -> Result<String> {
    let metadata = fs::metadata(path)?;
    if !metadata.is_file() {
        bail!("it is not a regular file");
    }
    if metadata.len() > MAX_FILE_BYTES as u64 {
        bail!(
            "it is larger than the limit of {} MiB",
            MAX_FILE_BYTES >> 20
        );
    }
    let mut bytes = Vec::with_capacity(metadata.len() as usize);
    File::open(path)?
        .take(MAX_FILE_BYTES as u64)
        .read_to_end(&mut bytes)?;
    decode(bytes, encoding)
}

fn decode(bytes: Vec<u8>, Encoding(declared): Encoding) -> Result<String> {
    if bytes.starts_with(b"\xFF\xFE\0\0") || bytes.starts_with(b"\0\0\xFE\xFF") {
        bail!("it is in UTF-32; save it as UTF-8");
    }
    let encoding = encoding_rs::Encoding::for_bom(&bytes).map_or(declared, |(marked, _)| marked);
    if encoding != encoding_rs::UTF_8 {
        return Ok(encoding.decode_with_bom_removal(&bytes).0.into_owned());
    }
    if bytes.iter().take(2).any(|&byte| byte == 0) {
        bail!(
            "it is binary, or UTF-16 without a byte-order mark; for the latter pass `--encoding UTF-16LE` or `UTF-16BE`"
        );
    }
    Ok(String::from_utf8(bytes).unwrap_or_else(|invalid| with_stray_bytes(invalid.as_bytes())))
}

/// Old editors leave Windows-1252 bytes in files that are otherwise UTF-8.
fn with_stray_bytes(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(
            &encoding_rs::WINDOWS_1252
                .decode_without_bom_handling(chunk.invalid())
                .0,
        );
    }
    text
}

pub(super) fn normalise(mut text: String) -> String {
    if text.starts_with('\u{FEFF}') {
        text = text.trim_start_matches('\u{FEFF}').to_owned();
    }
    if let Some(kept) = text.trim_end().strip_suffix('\u{1A}') {
        text.truncate(kept.trim_end_matches('\u{1A}').len());
    }
    if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text
    }
}

/// A file's text before its line ends are made alike, and the bytes that it came from.
pub(super) struct Saved<'b> {
    pub text: String,
    bytes: &'b [u8],
    encoding: &'static encoding_rs::Encoding,
}

impl<'b> Saved<'b> {
    pub fn new(bytes: &'b [u8], declared: Encoding) -> Result<Self> {
        let encoding =
            encoding_rs::Encoding::for_bom(bytes).map_or(declared.0, |(marked, _)| marked);
        Ok(Saved {
            text: decode(bytes.to_vec(), declared)?,
            bytes,
            encoding,
        })
    }

    /// Nothing if the encoding lacks one of the characters.
    pub fn encode(&self, text: &str) -> Option<Vec<u8>> {
        let units = text.encode_utf16();
        if self.encoding == encoding_rs::UTF_16LE {
            return Some(units.flat_map(u16::to_le_bytes).collect());
        } else if self.encoding == encoding_rs::UTF_16BE {
            return Some(units.flat_map(u16::to_be_bytes).collect());
        }
        let (bytes, _, has_lost) = self.encoding.encode(text);
        (!has_lost).then(|| bytes.into_owned())
    }

    /// Where rising offsets in the normalised text are among the bytes.
    pub fn offsets(&self, wanted: impl Iterator<Item = usize>) -> Result<Vec<usize>> {
        let mark = self
            .encode("\u{FEFF}")
            .filter(|mark| self.bytes.starts_with(mark));
        let text = self.text.trim_start_matches('\u{FEFF}');
        let marks = (self.text.len() - text.len()) / '\u{FEFF}'.len_utf8()
            + usize::from(self.encoding != encoding_rs::UTF_8);
        let (mut byte, mut normalised) = (mark.map_or(0, |mark| mark.len() * marks), 0);
        let (mut letters, mut offsets) = (text.chars().peekable(), Vec::new());
        for offset in wanted {
            while normalised < offset
                && let Some(letter) = letters.next()
            {
                normalised += letter.len_utf8();
                byte += self.length_at(byte, letter)?;
                if letter == '\r' && letters.next_if_eq(&'\n').is_some() {
                    byte += self.length_at(byte, '\n')?;
                }
            }
            offsets.push(byte);
        }
        Ok(offsets)
    }

    fn length_at(&self, byte: usize, letter: char) -> Result<usize> {
        let rest = self.bytes.get(byte..).unwrap_or_default();
        match self.encode(letter.encode_utf8(&mut [0; 4])) {
            Some(encoded) if rest.starts_with(&encoded) => Ok(encoded.len()),
            // A stray byte.
            _ if self.encoding == encoding_rs::UTF_8 && !rest.is_empty() => Ok(1),
            _ => bail!(
                "it has bytes that are not valid in {}",
                self.encoding.name()
            ),
        }
    }
}
