//! Checking everything that lookups in a group take on trust.

use super::blocks::Blocks;
use super::numbers::Numbers;
use super::piece::{Codec, Run};
use super::{Block, Group, TermBuffer};
use crate::MAX_TERM_LEN;
use crate::bits::{Key, Portable, common_prefix};

pub(crate) type Check<T = ()> = Result<T, &'static str>;

const PAST_THE_END: &str = "a group goes on past its end";
const TOO_LONG: &str = "a term is too long";

/// The last term met so far.
#[derive(Default)]
pub(crate) struct Met {
    last: Option<Vec<u8>>,
}

impl Met {
    pub(crate) fn last(&self) -> &[u8] {
        self.last.as_deref().unwrap_or_default()
    }

    fn precedes(&self, string: &[u8]) -> Check {
        match &self.last {
            Some(last) if string <= &last[..] => Err("its terms are out of order"),
            _ if string.len() > MAX_TERM_LEN => Err(TOO_LONG),
            _ => Ok(()),
        }
    }

    fn meet(&mut self, term: &[u8]) -> Check {
        self.precedes(term)?;
        term.clone_into(self.last.get_or_insert_default());
        Ok(())
    }
}

impl Group<'_> {
    pub(crate) fn verify(&self, codec: &impl Codec, separator: &[u8], met: &mut Met) -> Check {
        met.precedes(separator)?;
        let mut prefix = TermBuffer::default();
        prefix
            .splice(0, separator, separator.len())
            .ok_or(TOO_LONG)?;
        let mut first = prefix.clone();
        self.spell(Portable, codec, 0, &mut first)
            .ok_or(PAST_THE_END)?;
        prefix.truncate(self.prefix_len());
        if self.len() == 0 || self.prefix_len() > separator.len() || first.as_slice() < separator {
            return Err("a group does not fit its separator");
        }
        match self {
            Self::Blocks(blocks) => check_blocks(codec, blocks, &prefix, met)?,
            Self::Numbers(numbers) => check_numbers(codec, numbers, prefix.clone(), met)?,
            Self::Lone(block) => check_block(codec, block, prefix.clone(), met)?,
        }
        met.last()
            .starts_with(prefix.as_slice())
            .then_some(())
            .ok_or("not all terms of a group have its prefix")
    }
}

fn check_blocks<C: Codec>(codec: &C, blocks: &Blocks, prefix: &TermBuffer, met: &mut Met) -> Check {
    (0..blocks.count()).try_for_each(|number| {
        let mut head = prefix.clone();
        blocks.append_key(number, &mut head).ok_or(TOO_LONG)?;
        if number > 0 {
            met.precedes(head.as_slice())?;
        }
        check_block(
            codec,
            &blocks.block::<C>(number).ok_or(PAST_THE_END)?.1,
            head,
            met,
        )
    })
}

/// Checks the block whose head is in `term`.
pub(crate) fn check_block(
    codec: &impl Codec,
    block: &Block,
    mut term: TermBuffer,
    met: &mut Met,
) -> Check {
    let (mut run, mut before) = (block.run(codec).ok_or(PAST_THE_END)?, Vec::new());
    if !block.has_whole_head {
        check_edit(&mut term, &mut run, &mut before)?;
    }
    if block.len == 0 || !term.as_slice().starts_with(&before) {
        return Err("a block does not start with its head");
    }
    met.meet(term.as_slice())?;
    (1..block.len).try_for_each(|_| {
        check_edit(&mut term, &mut run, &mut before)?;
        met.meet(term.as_slice())
    })
}

/// Applies one edit, which must cut before it appends, and keep all that it can.
pub(crate) fn check_edit<'a>(
    term: &mut TermBuffer,
    run: &mut impl Run<'a>,
    before: &mut Vec<u8>,
) -> Check {
    term.as_slice().clone_into(before);
    let mut kept = before.len();
    loop {
        let len = term.as_slice().len();
        let piece = run
            .next::<true>(Portable, len, usize::MAX)
            .ok_or(PAST_THE_END)?;
        if piece.keep > len || (piece.keep < len && kept < len) {
            return Err("an edit cuts at an impossible place");
        }
        kept = kept.min(piece.keep);
        term.put(&piece).ok_or(TOO_LONG)?;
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

fn check_numbers(
    codec: &impl Codec,
    numbers: &Numbers,
    mut term: TermBuffer,
    met: &mut Met,
) -> Check {
    const MALFORMED: &str = "a group of numbers is malformed";
    numbers.is_sound().then_some(()).ok_or(MALFORMED)?;
    (0..numbers.len()).try_for_each(|index| {
        numbers
            .spell(Portable, codec.alphabets(), index, &mut term)
            .ok_or(MALFORMED)?;
        let found = Key::with(term.as_slice(), |key| {
            numbers.find(Portable, codec.alphabets(), *key)
        });
        (found == Some(index)).then_some(()).ok_or(MALFORMED)?;
        met.meet(term.as_slice())
    })
}
