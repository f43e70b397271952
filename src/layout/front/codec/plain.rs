//! Edits as plain bytes.
//!
//! A piece is one byte, `drop << 4 | len`, and then its `len` bytes of text. A
//! `len` of 15 means that the edit goes on in another piece. A `drop` of 15
//! means that the number of bytes to keep comes before the text instead: in
//! one byte, or as 255 and two bytes.

use super::alphabet::Alphabet;
use super::piece::{Codec, Edit, Piece, Run};
use crate::bits::Cpu;

const MORE: usize = 15;
const LONG_KEEP: u8 = u8::MAX;

/// Gives `emit` the bytes of `edit`.
pub(crate) fn encode(edit: &Edit, mut emit: impl FnMut(u8)) {
    let (mut drop, mut rest) = (edit.drop.min(MORE), edit.suffix());
    loop {
        let text;
        (text, rest) = rest.split_at(rest.len().min(MORE));
        emit((drop << 4 | text.len()) as u8);
        if drop == MORE {
            emit(edit.keep.min(LONG_KEEP.into()) as u8);
            if edit.keep >= LONG_KEEP.into() {
                (edit.keep as u16)
                    .to_le_bytes()
                    .into_iter()
                    .for_each(&mut emit);
            }
        }
        text.iter().copied().for_each(&mut emit);
        if text.len() < MORE {
            return;
        }
        drop = 0;
    }
}

/// The `plain` coding.
pub(crate) struct Plain;

impl Codec for Plain {
    const ALIGNMENT: u64 = 8;
    type Run<'a> = PlainRun<'a>;

    #[inline(always)]
    fn run<'a>(&self, bytes: &'a [u8], position: u64) -> Option<PlainRun<'a>> {
        Some(PlainRun {
            rest: bytes.get(usize::try_from(position / 8).ok()?..)?,
        })
    }

    #[inline(always)]
    fn alphabets(&self) -> &[Alphabet] {
        &[]
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct PlainRun<'a> {
    rest: &'a [u8],
}

impl Run for PlainRun<'_> {
    #[inline(always)]
    fn next<const FIELDS: bool>(
        &mut self,
        _: impl Cpu,
        term_len: usize,
        _: usize,
    ) -> Option<Piece> {
        let bytes: &[u8; 20] = self.rest.first_chunk()?;
        let (drop, len) = (usize::from(bytes[0] >> 4), usize::from(bytes[0] & 15));
        let (keep, text_at) = match (drop, bytes[1]) {
            (MORE, LONG_KEEP) => (u16::from_le_bytes([bytes[2], bytes[3]]).into(), 4),
            (MORE, keep) => (keep.into(), 2),
            _ => (term_len.wrapping_sub(drop), 1),
        };
        self.rest = &self.rest[text_at + len..];
        Some(Piece {
            keep,
            len,
            text: *bytes[text_at..].first_chunk()?,
            first: bytes[text_at],
            ends: len != MORE,
        })
    }
}
