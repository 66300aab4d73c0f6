//! Translates `\uXXXX` before parsing, as javac does. Otherwise an escape could hide code from us.

use crate::source::{Rewriter, SourceMap, Span};

/// Gives nothing if the text has no escape to translate.
pub fn translate(text: &str) -> Option<(String, SourceMap)> {
    if !text.contains("\\u") {
        return None;
    }
    let bytes = text.as_bytes();
    let mut out = Rewriter::new(text);
    let (mut copied, mut at) = (0, 0);
    while let Some(found) = bytes.get(at..)?.iter().position(|&byte| byte == b'\\') {
        at += found;
        if let Some((character, end)) = escaped_character(bytes, at) {
            out.copy(Span::new(copied, at));
            out.insert(character.encode_utf8(&mut [0; 4]), Span::new(at, end));
            (copied, at) = (end, end);
        } else {
            // The second of two backslashes starts no escape.
            at += if bytes.get(at + 1) == Some(&b'\\') {
                2
            } else {
                1
            };
        }
    }
    out.copy(Span::new(copied, text.len()));
    (copied > 0).then(|| out.finish())
}

/// Control characters and lone surrogates stay escaped: the parser takes them only in that form.
fn escaped_character(bytes: &[u8], at: usize) -> Option<(char, usize)> {
    let (unit, end) = code_unit(bytes, at)?;
    match char::from_u32(unit.into()) {
        Some('\r') => Some(('\n', end)),
        Some(character) => {
            (!character.is_control() || "\n\t\x0C".contains(character)).then_some((character, end))
        }
        None => {
            let (low, end) = code_unit(bytes, end)?;
            Some((char::decode_utf16([unit, low]).next()?.ok()?, end))
        }
    }
}

/// Reads one escape, and gives its value and its end.
pub(super) fn code_unit(bytes: &[u8], at: usize) -> Option<(u16, usize)> {
    let rest = bytes.get(at..)?.strip_prefix(b"\\u")?;
    let start = at + 2 + rest.iter().take_while(|&&byte| byte == b'u').count();
    let digits = bytes
        .get(start..start + 4)
        .filter(|digits| digits.iter().all(u8::is_ascii_hexdigit))?;
    Some((
        u16::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()?,
        start + 4,
    ))
}
