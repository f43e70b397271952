//! Checking everything that lookups take on trust.

use super::piece::{Codec, Run, TermBuffer};
use super::{Front, Group};
use crate::bits::{Packed, common_prefix};
use crate::{Error, Result};

/// A walk over one group, depth first, which meets its terms in order.
struct Walk<'a, C> {
    front: &'a Front<C>,
    group: Group<'a>,
    /// The bit after each run.
    run_ends: Vec<u64>,
    /// The last term met, and the number met.
    last: Vec<u8>,
    met: u64,
    longest: usize,
}

impl<C: Codec> Front<C> {
    pub(crate) fn verify(&self, file: &[u8]) -> Result<()> {
        let starts = Packed::new(self.group_starts.of(file));
        let mut walk = Walk {
            front: self,
            group: Group::default(),
            run_ends: Vec::new(),
            last: Vec::new(),
            met: 0,
            longest: 0,
        };
        let mut head = TermBuffer::default();
        let mut start = 0;
        for number in 0..self.len.div_ceil(self.shape.group_size()) {
            let fault = |what: &str| Error::damaged(format!("group {number}: {what}"));
            if starts.get(number) != start {
                return Err(fault("it does not start where the one before ends"));
            }
            self.heads
                .load(file, number, &mut head)
                .filter(|()| self.heads.is_sound(file, number, head.as_slice()))
                .ok_or_else(|| fault("its head is malformed"))?;
            walk.group = self.group(file, number);
            start += walk.check_group(&head).map_err(fault)?;
        }
        if start + super::write::PADDING as u64 != self.groups.len() as u64 {
            return Err(Error::damaged("the groups do not fill their section"));
        }
        if walk.longest != self.max_term_len || !walk.last.starts_with(self.heads.prefix(file)) {
            return Err(Error::damaged(
                "the terms do not have the stated prefix and greatest length",
            ));
        }
        Ok(())
    }
}

type Check<T> = Result<T, &'static str>;

impl<C: Codec> Walk<'_, C> {
    /// Returns the group's length in bytes.
    fn check_group(&mut self, head: &TermBuffer) -> Check<u64> {
        let levels = self.front.shape.levels();
        let runs_at = |depth: usize| levels[..depth].iter().map(|level| level.fanout).product();
        let group = self.group;
        let starts: Vec<u64> = (0..levels.len())
            .flat_map(|depth| {
                (0..runs_at(depth)).map(move |index| group.run_start::<C>(&levels[depth], index))
            })
            .collect();
        // The runs that the last group has no terms for are empty.
        self.run_ends.clone_from(&starts);
        self.check_from(head, 0, 0)?;
        let (end, ends) = self.run_ends.split_last().ok_or("it has no runs")?;
        if ends != &starts[1..] {
            return Err("a run does not end where the next starts");
        }
        Ok(end.div_ceil(8))
    }

    /// Checks `first` and the terms that follow from it in run `index` of the level at `depth`.
    fn check_from(&mut self, first: &TermBuffer, depth: usize, index: u64) -> Check<()> {
        let levels = self.front.shape.levels();
        let Some(level) = levels.get(depth) else {
            return self.meet(first.as_slice());
        };
        let of_heads = depth + 1 < levels.len();
        let mut run = match of_heads {
            true => self.front.run::<true>(&self.group, level, index),
            false => self.front.run::<false>(&self.group, level, index),
        };
        let edits = self.front.edits_from(self.met, level);
        self.check_from(first, depth + 1, index * level.fanout)?;

        let (mut term, mut before) = (TermBuffer::default(), first.as_slice().to_vec());
        term.copy_from(first).ok_or("a term is too long")?;
        for edit in 1..=edits {
            let kept = check_pieces(run, of_heads, before.len())?;
            match of_heads {
                true => term.apply::<true>(&mut run, 1),
                false => term.apply::<false>(&mut run, 1),
            }
            .ok_or("a term is too long")?;
            if kept != common_prefix(&before, term.as_slice()) {
                return Err("an edit keeps fewer bytes than its terms share");
            }
            self.check_from(&term, depth + 1, index * level.fanout + edit)?;
            term.as_slice().clone_into(&mut before);
        }
        self.run_ends[(level.first_run + index) as usize] = run.position();
        Ok(())
    }

    fn meet(&mut self, term: &[u8]) -> Check<()> {
        if self.met > 0 && term <= &self.last[..] {
            return Err("its terms are out of order");
        }
        term.clone_into(&mut self.last);
        self.met += 1;
        self.longest = self.longest.max(term.len());
        Ok(())
    }
}

/// Checks that the next edit cuts before it appends, and returns the bytes that it keeps.
fn check_pieces<'a>(mut run: impl Run<'a>, of_heads: bool, mut len: usize) -> Check<usize> {
    let mut kept = len;
    loop {
        let piece = if of_heads {
            run.next::<true>(len)
        } else {
            run.next::<false>(len)
        };
        let piece = piece.ok_or("an edit runs past the end")?;
        if piece.keep > len || (piece.keep < len && kept < len) {
            return Err("an edit cuts at an impossible place");
        }
        kept = kept.min(piece.keep);
        len = piece.keep + piece.len;
        if piece.ends {
            return Ok(kept);
        }
    }
}
