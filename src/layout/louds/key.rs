//! A term being matched against labels.

use crate::bits::{Cpu, load_short, load_u64};

/// The last 16 bytes of a term, with zeros before a shorter one, and then 16 zeros.
pub(super) struct KeyEnd([u8; 32]);

impl KeyEnd {
    #[inline(always)]
    pub(super) fn of(term: &[u8]) -> Self {
        let end = match (term.last_chunk(), term.last_chunk()) {
            (Some(&wide), _) => u128::from_le_bytes(wide),
            (_, Some(&word)) => {
                let start = u128::from(load_u64(term, 0)) << (128 - 8 * term.len());
                u128::from(u64::from_le_bytes(word)) << 64 | start
            }
            _ => u128::from(load_short(term) << 8 << (56 - 8 * term.len())) << 64,
        };
        let mut padded = [0; 32];
        padded[..16].copy_from_slice(&end.to_le_bytes());
        Self(padded)
    }
}

/// The bytes of a term that are not yet matched.
///
/// A symbol is compared with them in one step whatever its size, where a loop
/// would be mispredicted. That takes 16 bytes to read, so the end is kept at hand.
#[derive(Clone, Copy)]
pub(super) struct Key<'a> {
    pub(super) rest: &'a [u8],
    pub(super) end: &'a KeyEnd,
}

impl Key<'_> {
    #[inline(always)]
    pub(super) fn split_first(self) -> Option<(u8, Self)> {
        let (&byte, rest) = self.rest.split_first()?;
        Some((byte, Self { rest, ..self }))
    }

    /// What is left after the first `len` of `bytes`, if it starts with them.
    #[inline(always)]
    pub(super) fn strip(self, cpu: impl Cpu, bytes: &[u8; 16], len: u8) -> Option<Self> {
        let rest = self.rest.get(len.into()..)?;
        let next = match self.rest.first_chunk() {
            Some(next) => next,
            None => self.end.0[16 - self.rest.len()..].first_chunk()?,
        };
        (cpu.common_prefix(next, bytes, len) == usize::from(len)).then_some(Self { rest, ..self })
    }
}
