//! The small sample: evenly spaced windows of consecutive terms.

use crate::error::Result;
use crate::layout::front::write::terms::{Terms, tokens_in};
use crate::layout::spool::Spool;

/// The sample has a token for so many bytes of terms, within these bounds. More gives better
/// symbols, and takes time and memory in proportion.
const SHARE: u64 = 10;
const TOKENS: (u64, u64) = (150_000, 2_000_000);
const MAX_TERMS: u64 = 200_000;
/// Enough windows to meet every part of a list, each of enough terms to show an alphabet.
const WINDOWS: u64 = 256;
const LEAST_WINDOWS: u64 = 8;
const LEAST_WINDOW_TERMS: u64 = 128;
/// What all the windows may hold, since terms can share far more than they add.
const MAX_BYTES: u64 = 12 << 20;

pub(super) struct Sample {
    pub(super) windows: Vec<Terms>,
    pub(super) tokens: usize,
    /// How many times larger than the sample the whole is.
    pub(super) scale: f64,
}

impl Sample {
    pub(super) fn of(spool: &Spool) -> Result<Self> {
        let budget = (spool.term_bytes() / SHARE).clamp(TOKENS.0, TOKENS.1);
        let every = tokens_in(spool)
            .div_ceil(budget)
            .max(spool.len().div_ceil(MAX_TERMS))
            .max(1);
        let wanted = spool.len() / every;
        let mut len = (wanted / WINDOWS).max(LEAST_WINDOW_TERMS);
        // Where terms are very long, full windows would be too few or too large.
        if every > 1 {
            len = len.min(wanted / LEAST_WINDOWS).max(2);
        }
        let count = spool.len().div_ceil(every * len);
        let (mut windows, mut tokens) = (Vec::new(), 0);
        for first in (0..count).map(|window| window * every * len) {
            let mut terms = Terms::default();
            terms.is_first = first == 0;
            terms.fill(
                &mut spool.read(first..first + len),
                (MAX_BYTES / count) as usize,
            )?;
            tokens += (0..terms.len())
                .map(|index| terms.get(index).len() - terms.shared(index) + 2)
                .sum::<usize>();
            windows.push(terms);
            if tokens as u64 > 3 * budget {
                break;
            }
        }
        Ok(Self {
            windows,
            tokens,
            scale: tokens_in(spool) as f64 / tokens.max(1) as f64,
        })
    }
}
