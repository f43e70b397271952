//! Checking everything that lookups in a group take on trust.

use super::blocks::Blocks;
use super::numbers::Numbers;
use super::piece::{Codec, Run};
use super::{Group, TermBuffer};
use crate::MAX_TERM_LEN;
use crate::bits::{Key, Portable, common_prefix};

pub(crate) type Check<T = ()> = Result<T, &'static str>;

const PAST_THE_END: &str = "a group goes on past its end";
const TOO_LONG: &str = "a term is too long";

/// The last term that has been checked.
#[derive(Default)]
pub(crate) struct LastTerm {
    term: Option<Vec<u8>>,
}

impl LastTerm {
    pub(crate) fn as_slice(&self) -> &[u8] {
        self.term.as_deref().unwrap_or_default()
    }

    fn precedes(&self, string: &[u8]) -> Check {
        match &self.term {
            Some(last) if string <= &last[..] => Err("its terms are out of order"),
            _ if string.len() > MAX_TERM_LEN => Err(TOO_LONG),
            _ => Ok(()),
        }
    }

    /// Takes the next term, which must be greater.
    pub(crate) fn advance(&mut self, term: &[u8]) -> Check {
        self.precedes(term)?;
        term.clone_into(self.term.get_or_insert_default());
        Ok(())
    }
}

impl Group<'_> {
    pub(crate) fn verify(
        &self,
        codec: &impl Codec,
        separator: &[u8],
        last: &mut LastTerm,
    ) -> Check {
        last.precedes(separator)?;
        let mut prefix = TermBuffer::default();
        prefix
            .splice(0, separator, separator.len())
            .ok_or(TOO_LONG)?;
        let mut first = prefix.clone();
        self.decode(Portable, codec, 0, &mut first)
            .ok_or(PAST_THE_END)?;
        prefix.truncate(self.prefix_len());
        if self.len() == 0 || self.prefix_len() > separator.len() || first.as_slice() < separator {
            return Err("a group does not fit its separator");
        }
        match self {
            Self::Blocks(blocks) => check_blocks(codec, blocks, &prefix, last)?,
            Self::Numbers(numbers) => check_numbers(codec, numbers, prefix.clone(), last)?,
        }
        last.as_slice()
            .starts_with(prefix.as_slice())
            .then_some(())
            .ok_or("not all terms of a group have its prefix")
    }
}

fn check_blocks(
    codec: &impl Codec,
    blocks: &Blocks,
    prefix: &TermBuffer,
    last: &mut LastTerm,
) -> Check {
    let (mut term, mut head) = (prefix.clone(), Vec::new());
    for number in 0..blocks.count() {
        term.copy_from(prefix, 0).ok_or(TOO_LONG)?;
        let mut block = blocks.enter(codec, number, &mut term).ok_or(PAST_THE_END)?;
        if number > 0 {
            last.precedes(term.as_slice())?;
        }
        check_edit(&mut term, &mut block.run, &mut head)?;
        if block.len == 0 || !term.as_slice().starts_with(&head) {
            return Err("a block does not start with its head");
        }
        check_run(&mut term, block.run, block.len - 1, last)?;
    }
    Ok(())
}

/// Checks `term`, and those that the next `edits` of `run` make of it.
pub(crate) fn check_run(
    term: &mut TermBuffer,
    mut run: impl Run,
    edits: u64,
    last: &mut LastTerm,
) -> Check {
    let mut before = Vec::new();
    last.advance(term.as_slice())?;
    (0..edits).try_for_each(|_| {
        check_edit(term, &mut run, &mut before)?;
        last.advance(term.as_slice())
    })
}

/// Applies one edit, which must cut before it appends, and keep all that it can.
pub(crate) fn check_edit(term: &mut TermBuffer, run: &mut impl Run, before: &mut Vec<u8>) -> Check {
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
    last: &mut LastTerm,
) -> Check {
    const MALFORMED: &str = "a group of numbers is malformed";
    numbers.is_sound().then_some(()).ok_or(MALFORMED)?;
    (0..numbers.len()).try_for_each(|index| {
        numbers
            .decode(Portable, codec.alphabets(), index, &mut term)
            .ok_or(MALFORMED)?;
        let found = Key::with(term.as_slice(), |key| {
            numbers.find(Portable, codec.alphabets(), key)
        });
        (found == Some(index)).then_some(()).ok_or(MALFORMED)?;
        last.advance(term.as_slice())
    })
}
