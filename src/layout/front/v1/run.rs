//! Runs of edits in format 1.
//!
//! Their pieces are those of format 2. But a block's run starts from a whole term, and in the run of
//! a group's heads every edit starts in the table for heads.

use std::hint::select_unpredictable;

use crate::bits::{Cpu, Key};
use crate::layout::front::codec::huffman::HuffmanRun;
use crate::layout::front::codec::piece::{Piece, Run, Start};
use crate::layout::front::codec::plain::PlainRun;
use crate::layout::front::codec::{Codec, Comparison, Huffman, Plain};

pub(super) enum AnyCodec {
    Plain,
    Huffman(Huffman),
}

impl AnyCodec {
    /// Runs start at multiples of this many bits.
    #[inline(always)]
    pub(super) fn alignment(&self) -> u64 {
        match self {
            Self::Plain => Plain::ALIGNMENT,
            Self::Huffman(_) => Huffman::ALIGNMENT,
        }
    }

    /// The run of heads or of terms at bit `position` of `bytes`.
    #[inline(always)]
    pub(super) fn run<'a>(
        &'a self,
        bytes: &'a [u8],
        position: u64,
        of: Start,
    ) -> Option<AnyRun<'a>> {
        Some(match self {
            Self::Plain => AnyRun::Plain(Plain.run(bytes, position)?),
            Self::Huffman(codec) => AnyRun::Huffman {
                run: codec.run_from(bytes, position, of)?,
                restarts: (of == Start::Head).then_some(codec),
            },
        })
    }
}

#[derive(Clone, Copy)]
pub(super) enum AnyRun<'a> {
    Plain(PlainRun<'a>),
    Huffman {
        run: HuffmanRun<'a>,
        /// For a run of heads, the codec that starts it anew after each edit.
        restarts: Option<&'a Huffman>,
    },
}

impl Default for AnyRun<'_> {
    fn default() -> Self {
        Self::Plain(PlainRun::default())
    }
}

impl Run for AnyRun<'_> {
    #[inline(always)]
    fn next<const FIELDS: bool>(
        &mut self,
        cpu: impl Cpu,
        term_len: usize,
        needed: usize,
    ) -> Option<Piece> {
        match self {
            Self::Plain(run) => run.next::<false>(cpu, term_len, needed),
            Self::Huffman { run, restarts } => {
                let piece = run.next::<false>(cpu, term_len, needed)?;
                if let Some(codec) = restarts.filter(|_| piece.ends) {
                    let (bytes, position) = run.position();
                    *run = codec.run(bytes, position)?;
                }
                Some(piece)
            }
        }
    }
}

impl AnyRun<'_> {
    /// Of the next `edits`, the number that leave a `term` no greater than `key`. `term` follows them.
    #[inline(always)]
    pub(super) fn count_up_to(
        mut self,
        cpu: impl Cpu,
        edits: u64,
        term: &mut Comparison,
        key: &Key,
    ) -> Option<u64> {
        let (mut count, mut next) = (0, *term);
        while count < edits {
            let piece = self.next::<false>(cpu, next.len, usize::MAX)?;
            next.len = piece.keep.wrapping_add(piece.len);
            if piece.keep <= next.matched {
                let wanted = key.chunk_at(next.matched);
                let same = cpu.common_prefix(&piece.text, wanted, piece.len as u8);
                let is_greater = (same < piece.len)
                    & (piece.text[same % wanted.len()] > wanted[same % wanted.len()]);
                // Past the key's end, a term that goes on in zeros matches its padding.
                if piece.keep < next.matched + usize::from(is_greater)
                    || next.matched + same > key.len()
                {
                    break;
                }
                next.matched += same;
            }
            term.len = select_unpredictable(piece.ends, next.len, term.len);
            term.matched = select_unpredictable(piece.ends, next.matched, term.matched);
            count += u64::from(piece.ends);
        }
        Some(count)
    }
}
