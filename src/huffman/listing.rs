//! Code tables as people read them.

use super::Codeword;

/// One Huffman table of a file, for inspection.
#[derive(Clone, Debug)]
pub struct CodeTable {
    name: String,
    codes: Vec<Code>,
}

/// A symbol and its code in a [`CodeTable`].
#[derive(Clone, Debug)]
pub struct Code {
    symbol: String,
    bits: String,
}

impl CodeTable {
    /// Lists the symbols that have a code.
    pub(crate) fn new(
        name: impl Into<String>,
        codes: impl IntoIterator<Item = (String, Codeword)>,
    ) -> Self {
        let digits =
            |code: Codeword| (0..code.len).map(move |at| ['0', '1'][code.bits as usize >> at & 1]);
        let mut codes: Vec<Code> = codes
            .into_iter()
            .filter(|(_, code)| code.len > 0)
            .map(|(symbol, code)| Code {
                symbol,
                bits: digits(code).collect(),
            })
            .collect();
        codes.sort_by(|a, b| a.bits.cmp(&b.bits));
        Self {
            name: name.into(),
            codes,
        }
    }

    /// What the table codes. The wording is for people, and may change.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The codes, shortest first.
    pub fn codes(&self) -> &[Code] {
        &self.codes
    }
}

impl Code {
    /// The symbol, safe to print: control characters and stray bytes are escaped.
    pub fn symbol(&self) -> &str {
        &self.symbol
    }

    /// The code as zeros and ones, in the order in which they are read.
    pub fn bits(&self) -> &str {
        &self.bits
    }
}

/// `bytes` in double quotes, with control characters and invalid UTF-8 escaped.
pub(crate) fn printable(bytes: &[u8]) -> String {
    let mut text = String::from('"');
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars() {
            match character {
                '\'' => text.push(character),
                _ => text.extend(character.escape_debug()),
            }
        }
        text.extend(chunk.invalid().escape_ascii().map(char::from));
    }
    text + "\""
}
