//! A term being matched against labels.

use crate::bits::load_u64;

/// The bytes of a term that are not yet matched.
///
/// A symbol is compared with them in one step whatever its size, where a loop
/// would be mispredicted. That takes 16 bytes to read, so the end is kept at hand.
#[derive(Clone, Copy)]
pub(super) struct Key<'a> {
    rest: &'a [u8],
    /// The last 16 bytes of the term, with zeros before a shorter one.
    end: u128,
}

impl<'a> Key<'a> {
    #[inline(always)]
    pub(super) fn new(term: &'a [u8]) -> Self {
        let end = match (term.last_chunk(), term.last_chunk()) {
            (Some(&wide), _) => u128::from_le_bytes(wide),
            (_, Some(&word)) => {
                let start = u128::from(load_u64(term, 0)) << (128 - 8 * term.len());
                u128::from(u64::from_le_bytes(word)) << 64 | start
            }
            _ => term
                .iter()
                .fold(0, |end, &byte| end >> 8 | u128::from(byte) << 120),
        };
        Self { rest: term, end }
    }

    #[inline(always)]
    pub(super) fn is_empty(self) -> bool {
        self.rest.is_empty()
    }

    #[inline(always)]
    pub(super) fn split_first(self) -> Option<(u8, Self)> {
        let (&byte, rest) = self.rest.split_first()?;
        Some((byte, Self { rest, ..self }))
    }

    /// What is left after the first `len` of `bytes`, 1 to 16, if it starts with them.
    #[inline(always)]
    pub(super) fn strip(self, bytes: u128, len: u8) -> Option<Self> {
        let rest = self.rest.get(len.into()..)?;
        let next = match self.rest.first_chunk() {
            Some(&next) => u128::from_le_bytes(next),
            None => self.end >> (128 - 8 * self.rest.len()),
        };
        ((next ^ bytes).trailing_zeros() / 8 >= len.into()).then_some(Self { rest, ..self })
    }
}
