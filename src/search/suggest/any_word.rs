//! Completions that match from a later word of a term.
//!
//! Such terms lie all over a dictionary, so they have to be read to be found. Three things keep the
//! reading short: the infix index leaves out runs of terms that lack the query's text; blocks of
//! terms are taken best first, until none is good enough; and a term is read only if its score is.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::iter;
use std::ops::Range;

use super::letter::{Letter, spell};
use super::nfa::{Extent, Limits, Nfa};
use super::normalizer::Normalizer;
use super::top::Top;
use super::walk::Walk;
use crate::dictionary::Dictionary;
use crate::index::infix::Clue;
use crate::layout::cursor::TermCursor;
use crate::search::pattern::Needle;
use crate::text::Unit;
use crate::values::Scores;

/// The letters that an infix index needs, away from the start of a word.
const MIN_PIECE_LEN: usize = 3;

/// `term` from each word character on that follows a non-word character.
pub(super) fn later_words(term: &[u8]) -> impl Iterator<Item = &[u8]> {
    let mut is_after_word = true;
    Unit::all(term).filter_map(move |(at, unit)| {
        let was_after_word = std::mem::replace(&mut is_after_word, unit.is_word());
        (is_after_word && !was_after_word).then(|| &term[at..])
    })
}

/// Offers `top` the terms with a later word that starts with the bytes of `prefix`.
pub(super) fn offer_exact(dict: &Dictionary, prefix: &[u8], top: &mut Top) {
    let (clue, needle) = (piece(prefix.to_vec(), true), Needle::new(prefix, false));
    offer(
        dict,
        &clue,
        needle,
        &mut |word| word.starts_with(prefix),
        top,
    );
}

/// Offers `top` the terms with a later word that starts within `distance` edits of `query`.
pub(super) fn offer_near<N: Normalizer>(
    dict: &Dictionary,
    query: &[Letter],
    distance: u32,
    top: &mut Top,
) {
    let mut clue = clue(query, distance as usize);
    if !N::IS_IDENTITY {
        clue = Clue::Folded(Box::new(clue));
    }
    let needle = Needle::new(&spell(query), !N::IS_IDENTITY).filter(|_| distance == 0);
    let nfa = Nfa::new(query, Limits::anywhere(distance), Extent::Start);
    let mut walk = Walk::<N>::new(&nfa);
    offer(dict, &clue, needle, &mut |word| walk.is_match(word), top);
}

/// Of `edits + 1` pieces of the query, one is left whole. A letter is skipped between them, since a
/// swap would otherwise spoil two.
fn clue(query: &[Letter], edits: usize) -> Clue {
    let step = (query.len() / (edits + 1)).max(MIN_PIECE_LEN + 1);
    let (first, rest) = query.split_at(query.len().saturating_sub(edits * step));
    let others = rest.chunks(step).map(|it| piece(spell(&it[1..]), false));
    Clue::any(
        iter::once(piece(spell(first), true))
            .chain(others)
            .collect(),
    )
}

fn piece(text: Vec<u8>, starts_word: bool) -> Clue {
    Clue::Text {
        text,
        starts_word,
        ends_term: false,
    }
}

fn offer(
    dict: &Dictionary,
    clue: &Clue,
    mut needle: Option<Needle>,
    is_match: &mut dyn FnMut(&[u8]) -> bool,
    top: &mut Top,
) {
    let (mut candidates, mut left) = (dict.infix_candidates(clue), 0..dict.len());
    let ranges = iter::from_fn(|| {
        let ids = match &mut candidates {
            Some(candidates) => candidates.first_in(left.clone())?,
            None => Some(left.clone()).filter(|ids| !ids.is_empty())?,
        };
        left.start = ids.end;
        Some(ids)
    });
    let mut cursor = dict.term_cursor();
    // Only damage keeps a cursor from a term.
    let mut try_term = |id: u64, top: &mut Top| {
        cursor.seek_id(id).then(|| {
            if (needle.as_mut()).is_none_or(|it| it.is_in(cursor.term(), cursor.shared()))
                && later_words(cursor.term()).any(&mut *is_match)
            {
                let _ = top.offer(id..id + 1);
            }
        })
    };
    match top.scores() {
        Some(scores) => by_score(ranges, scores, top, try_term),
        None => {
            (ranges.flatten()).try_for_each(|id| top.is_good(0, id).then(|| try_term(id, top))?)
        }
    };
}

/// Tries the terms in `ranges` that could be among the `top`.
fn by_score(
    ranges: impl Iterator<Item = Range<u64>>,
    scores: Scores,
    top: &mut Top,
    mut try_term: impl FnMut(u64, &mut Top) -> Option<()>,
) -> Option<()> {
    const BLOCK_LEN: u64 = Scores::BLOCK_LEN as u64;
    let mut pieces = Vec::new();
    for Range { mut start, end } in ranges {
        while start < end {
            let (bound, block) = (scores.bound_of_block(start / BLOCK_LEN)?, start / BLOCK_LEN);
            let next = end.min((block + 1) * BLOCK_LEN);
            if top.is_good(bound, start) {
                pieces.push((bound, Reverse(start), next));
            }
            start = next;
        }
    }
    let (mut pieces, mut block, mut last) = (BinaryHeap::from(pieces), [0; _], None);
    while let Some((bound, Reverse(start), end)) = pieces.pop()
        && top.is_good(bound, start)
    {
        if last.replace(start / BLOCK_LEN) != Some(start / BLOCK_LEN) {
            scores.read_block(start / BLOCK_LEN, &mut block);
        }
        let least = top.least_good_score();
        for (id, &score) in (start..end).zip(&block[(start % BLOCK_LEN) as usize..]) {
            if score >= least && top.is_good(score, id) {
                try_term(id, top)?;
            }
        }
    }
    Some(())
}
