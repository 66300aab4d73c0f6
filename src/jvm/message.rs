//! The form of requests to the bridge and of its replies: byte strings, each after its length.

use std::fmt::Display;
use std::str::FromStr;

#[derive(Clone, Default)]
pub struct Writer(pub Vec<u8>);

pub struct Reader {
    bytes: Vec<u8>,
    position: usize,
}

impl Writer {
    pub fn bytes(mut self, part: &[u8]) -> Writer {
        self.0.extend((part.len() as u32).to_be_bytes());
        self.0.extend(part);
        self
    }

    pub fn text(self, part: impl Display) -> Writer {
        self.bytes(part.to_string().as_bytes())
    }

    pub fn each(self, parts: impl IntoIterator<Item = impl Display>) -> Writer {
        parts.into_iter().fold(self, Writer::text)
    }
}

impl Reader {
    pub fn new(bytes: Vec<u8>) -> Reader {
        Reader { bytes, position: 0 }
    }

    pub fn text(&mut self) -> Option<String> {
        let (length, rest) = self.bytes.get(self.position..)?.split_first_chunk()?;
        let part = rest.get(..u32::from_be_bytes(*length) as usize)?;
        self.position += length.len() + part.len();
        Some(String::from_utf8_lossy(part).into_owned())
    }

    pub fn parse<T: FromStr>(&mut self) -> Option<T> {
        self.text()?.parse().ok()
    }

    pub fn rest(mut self) -> Vec<u8> {
        self.bytes.split_off(self.position)
    }
}
