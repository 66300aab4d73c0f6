//! Undoes what `jlink --compress` does to a class in the JDK's image.

use anyhow::{Context, Result, bail, ensure};
use flate2::read::ZlibDecoder;
use std::io::Read;

const MAGIC: u32 = 0xCAFE_FAFA;
const HEADER_BYTES: usize = 29;
/// Where the header gives the name of the method, as an offset into the strings.
const METHOD_AT: usize = 20;
/// Past either of these, the image is taken for corrupt.
const MAX_LAYERS: usize = 4;
const MAX_BYTES: u64 = 64 << 20;

const UTF8: u8 = 1;
const SHARED_STRING: u8 = 23;
const SHARED_DESCRIPTOR: u8 = 25;

/// Looks an offset up in the image's table of strings.
type Strings<'s, 'i> = &'s dyn Fn(usize) -> &'i [u8];

struct Input<'b>(&'b [u8]);

/// Methods may have been applied one over another, and each leaves its header.
pub fn expand(mut bytes: Vec<u8>, strings: Strings) -> Result<Vec<u8>> {
    for _ in 0..MAX_LAYERS {
        let Some((header, body)) = bytes.split_first_chunk::<HEADER_BYTES>() else {
            break;
        };
        let word = |at: usize| {
            u32::from_ne_bytes([header[at], header[at + 1], header[at + 2], header[at + 3]])
        };
        if word(0) != MAGIC {
            break;
        }
        bytes = match strings(word(METHOD_AT) as usize) {
            b"zip" => inflate(body)?,
            b"compact-cp" => restore_constants(Input(body), strings)?,
            other => bail!(
                "it is compressed by an unknown method, `{}`",
                String::from_utf8_lossy(other)
            ),
        };
    }
    Ok(bytes)
}

fn inflate(compressed: &[u8]) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    ZlibDecoder::new(compressed)
        .take(MAX_BYTES)
        .read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// `--compress=1` moves the texts of a class's constant pool to the image's strings.
fn restore_constants(mut input: Input, strings: Strings) -> Result<Vec<u8>> {
    let mut class = input.take(10)?.to_vec();
    let count = big_endian(&class[8..]);
    let mut slot = 1;
    while slot < count {
        let tag = input.take(1)?[0];
        match tag {
            UTF8 => {
                let length = big_endian(input.take(2)?);
                push_text(&mut class, input.take(length)?)?;
            }
            SHARED_STRING => push_text(&mut class, strings(input.number()?))?,
            SHARED_DESCRIPTOR => push_text(&mut class, &descriptor(&mut input, strings)?)?,
            _ => {
                class.push(tag);
                class.extend(input.take(constant_bytes(tag)?)?);
            }
        }
        // A long or a double takes two.
        slot += if matches!(tag, 5 | 6) { 2 } else { 1 };
    }
    class.extend(input.0);
    Ok(class)
}

/// It is stored without its class names, and then a package and a name for each `L`.
fn descriptor(input: &mut Input, strings: Strings) -> Result<Vec<u8>> {
    let outline = strings(input.number()?);
    let length = input.number()?;
    let mut names = Input(input.take(length)?);
    let mut text = Vec::new();
    for &letter in outline {
        text.push(letter);
        if letter == b'L' {
            let package = strings(names.number()?);
            text.extend(package);
            text.extend((!package.is_empty()).then_some(b'/'));
            text.extend(strings(names.number()?));
        }
    }
    Ok(text)
}

fn push_text(class: &mut Vec<u8>, text: &[u8]) -> Result<()> {
    ensure!((class.len() as u64) < MAX_BYTES, "it is too large");
    class.push(UTF8);
    class.extend(
        u16::try_from(text.len())
            .context("a constant is too long")?
            .to_be_bytes(),
    );
    class.extend(text);
    Ok(())
}

/// By the tags of JVMS 4.4.
fn constant_bytes(tag: u8) -> Result<usize> {
    Ok(match tag {
        7 | 8 | 16 | 19 | 20 => 2,
        15 => 3,
        3 | 4 | 9..=12 | 17 | 18 => 4,
        5 | 6 => 8,
        _ => bail!("it has a constant of the unknown kind {tag}"),
    })
}

fn big_endian(bytes: &[u8]) -> usize {
    bytes
        .iter()
        .fold(0, |value, &byte| value << 8 | usize::from(byte))
}

impl<'b> Input<'b> {
    fn take(&mut self, count: usize) -> Result<&'b [u8]> {
        self.0.split_off(..count).context("it is truncated")
    }

    /// Four bytes, unless the top bit is set: then the next two bits give the length.
    fn number(&mut self) -> Result<usize> {
        let first = self.take(1)?[0];
        let (length, top) = if first & 0x80 == 0 {
            (4, first)
        } else {
            (usize::from(first >> 5 & 3), first & 0x1F)
        };
        let rest = self.take(length.saturating_sub(1))?;
        Ok(usize::from(top) << (8 * rest.len()) | big_endian(rest))
    }
}
