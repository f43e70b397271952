//! Checking everything that lookups take on trust.

use super::piece::{Codec, Run, TermBuffer};
use super::{Front, PADDING, heads};
use crate::bits::common_prefix;
use crate::error::{Error, Result};

type Check<T = ()> = Result<T, &'static str>;

const PAST_THE_END: &str = "it goes on past the end of the file";
const MISPLACED: &str = "a run does not start where the one before ends";

/// The terms met so far.
#[derive(Default)]
struct Met {
    count: u64,
    last: Vec<u8>,
    longest: usize,
}

impl Met {
    fn meet(&mut self, term: &[u8]) -> Check {
        if self.count > 0 && term <= &self.last[..] {
            return Err("its terms are out of order");
        }
        term.clone_into(&mut self.last);
        self.count += 1;
        self.longest = self.longest.max(term.len());
        Ok(())
    }
}

impl<C: Codec> Front<C> {
    pub(crate) fn verify(&self, file: &[u8]) -> Result<()> {
        let (mut met, mut start) = (Met::default(), self.groups.start() as u64);
        for number in 0..self.keys.len() {
            start = self
                .check_group(file, number, start, &mut met)
                .map_err(|fault| Error::damaged(format!("group {number}: {fault}")))?;
        }
        let fault = if start + PADDING as u64 != (self.groups.start() + self.groups.len()) as u64 {
            "the groups do not fill their section"
        } else if !self.keys.is_sound(file) {
            "the index of the heads does not match them"
        } else if met.longest != self.max_term_len {
            "the longest term does not have the stated length"
        } else if !met.last.starts_with(self.prefix.of(file)) {
            "not all terms have the stated prefix"
        } else {
            return Ok(());
        };
        Err(Error::damaged(fault))
    }

    /// Checks the group that should be at byte `start`, and returns the byte after it.
    fn check_group(&self, file: &[u8], number: usize, start: u64, met: &mut Met) -> Check<u64> {
        if self.group_starts.get(file, number as u64) != Some(start - self.groups.start() as u64) {
            return Err("it does not start where the one before ends");
        }
        let (mut head, mut term) = (TermBuffer::default(), TermBuffer::default());
        let group = self
            .load_head(file, number, &mut head)
            .ok_or(PAST_THE_END)?;
        let (key, tail) = heads::split(&head.as_slice()[self.prefix.len()..]);
        if self.keys.get(file, number) != Some(key) || tail.len() != group.tail.len {
            return Err("its head is malformed");
        }

        let position = |run: &C::Run<'_>| file.len() as u64 * 8 - run.bits_left();
        let mut heads = self.run_of_heads(file, &group).ok_or(PAST_THE_END)?;
        let blocks_start = group.block_start::<C>(file, 0).ok_or(PAST_THE_END)?;
        let mut end = blocks_start;
        // The last group may have blocks without terms.
        for block in 0..self.shape.blocks.into() {
            if group.block_start::<C>(file, block) != Some(end) {
                return Err(MISPLACED);
            }
            if met.count == self.len {
                continue;
            }
            if block > 0 {
                check_edit::<true>(&mut head, &mut heads, &mut Vec::new())?;
            }
            let mut run = self.run_of_block(file, &group, block).ok_or(PAST_THE_END)?;
            let (block_end, mut before) = (self.block_end(met.count), Vec::new());
            term.copy_from(&head, 0).ok_or("a term is too long")?;
            met.meet(term.as_slice())?;
            while met.count < block_end {
                check_edit::<false>(&mut term, &mut run, &mut before)?;
                met.meet(term.as_slice())?;
            }
            end = position(&run);
        }
        if position(&heads) == blocks_start {
            Ok(end.div_ceil(8))
        } else {
            Err(MISPLACED)
        }
    }
}

/// Applies one edit, which must cut before it appends, and keep all that it can.
fn check_edit<'a, const HEADS: bool>(
    term: &mut TermBuffer,
    run: &mut impl Run<'a>,
    before: &mut Vec<u8>,
) -> Check {
    term.as_slice().clone_into(before);
    let mut kept = before.len();
    loop {
        let len = term.as_slice().len();
        let piece = run.next::<HEADS>(len).ok_or(PAST_THE_END)?;
        if piece.keep > len || (piece.keep < len && kept < len) {
            return Err("an edit cuts at an impossible place");
        }
        kept = kept.min(piece.keep);
        term.splice(piece.keep, piece.text, piece.len)
            .ok_or("a term is too long")?;
        if piece.ends {
            let all = kept == common_prefix(before, term.as_slice());
            return if all {
                Ok(())
            } else {
                Err("an edit keeps fewer bytes than its terms share")
            };
        }
    }
}
