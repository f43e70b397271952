//! Cutting a text where matches may start and end.

use crate::text::Unit;

/// The answer depends on bytes that have yet to come.
pub(super) struct Starved;

/// What is at hand of a text, from the start of a token to the end of a character.
#[derive(Clone, Copy)]
pub(super) struct Text<'a> {
    pub(super) bytes: &'a [u8],
    /// Whether the text ends with these bytes.
    pub(super) is_last: bool,
    /// Whether each character of a word is a token.
    pub(super) anywhere: bool,
}

impl Text<'_> {
    #[inline(always)]
    pub(super) fn after(self, len: usize) -> Self {
        let bytes = &self.bytes[len..];
        Self { bytes, ..self }
    }

    /// `None` at the end of the text.
    #[inline(always)]
    pub(super) fn first_unit(self) -> Result<Option<Unit>, Starved> {
        match Unit::first(self.bytes) {
            None if !self.is_last => Err(Starved),
            unit => Ok(unit),
        }
    }

    /// The length of the first token, or 0 at the end of the text.
    #[inline(always)]
    pub(super) fn token_len(self) -> Result<usize, Starved> {
        self.token_len_up_to(usize::MAX)
    }

    /// Like `token_len`, but for a token of over `most` bytes it may give any length over that.
    #[inline(always)]
    pub(super) fn token_len_up_to(self, most: usize) -> Result<usize, Starved> {
        let Some(first) = self.first_unit()? else {
            return Ok(0);
        };
        if self.anywhere || !first.is_word() {
            return Ok(first.len());
        }
        match first.len() + self.after(first.len()).word_len(most) {
            len if len == self.bytes.len() && len <= most && !self.is_last => Err(Starved),
            len => Ok(len),
        }
    }

    /// The bytes of the word characters that it starts with. It stops counting past `most`.
    #[inline(always)]
    pub(super) fn word_len(self, most: usize) -> usize {
        let mut len = 0;
        while let Some(unit) = Unit::first(&self.bytes[len..]).filter(|unit| unit.is_word())
            && len <= most
        {
            len += unit.len();
        }
        len
    }
}
