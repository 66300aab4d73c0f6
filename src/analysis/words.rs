//! A set of names that a text can be searched for in one quick pass.

use rustc_hash::FxHashSet;

pub struct Words {
    names: FxHashSet<&'static str>,
    /// By first byte, a bit for each length. It spares most words a look-up.
    lengths: [u64; 256],
}

impl Default for Words {
    fn default() -> Words {
        Words {
            names: FxHashSet::default(),
            lengths: [0; 256],
        }
    }
}

impl Words {
    /// Tells whether it is new.
    pub fn insert(&mut self, name: &'static str) -> bool {
        if let Some(&first) = name.as_bytes().first() {
            self.lengths[usize::from(first)] |= 1 << (name.len() % 64);
        }
        self.names.insert(name)
    }

    pub fn contains(&self, name: &str) -> bool {
        let first = name.as_bytes().first().copied().unwrap_or_default();
        self.lengths[usize::from(first)] >> (name.len() % 64) & 1 == 1 && self.names.contains(name)
    }

    pub fn is_empty(&self) -> bool {
        self.names.is_empty()
    }

    /// Comments count too. So does any text that is not ASCII, since javac drops invisible characters from a name.
    pub fn may_be_in(&self, text: &str) -> bool {
        if self.is_empty() || !text.is_ascii() {
            return !self.is_empty();
        }
        let is_letter = |byte: &u8| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$');
        let mut start = 0;
        text.as_bytes().split(|byte| !is_letter(byte)).any(|word| {
            start += word.len() + 1;
            !word.is_empty() && self.contains(&text[start - word.len() - 1..start - 1])
        })
    }
}
