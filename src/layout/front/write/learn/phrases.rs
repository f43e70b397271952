//! Learning the phrases of a list.
//!
//! Symbols come from a small sample, which meets each of some thousand IDs or messages too seldom to
//! learn it. Phrases come from a larger sample, by a quicker method. As in LZ77, each string is
//! matched against its first occurrence. A range that many matches cover is a *repeat*, and it
//! becomes a phrase if that saves more than its links take.

use std::cmp::Reverse;
use std::ops::Range;

use crate::bits::common_prefix;
use crate::error::Result;
use crate::huffman::log2;
use crate::layout::front::write::encode::phrases::{MIN_PHRASE_LEN, Phrases, hash_start};
use crate::layout::front::write::encode::text_cost::TextCost;
use crate::layout::front::write::terms::Text;
use crate::layout::spool::Spool;

/// The most links and bytes of their records, which leave the other symbols room within the format.
const MAX_LINKS: usize = 24_000;
const MAX_RECORD_BYTES: usize = 400 << 10;
/// The new bytes in the sample: enough to meet that many phrases ten times each.
const SAMPLE_BYTES: usize = 4 << 20;
const WINDOW_BYTES: u64 = 16 << 10;
/// The search gives up if long matches cover less than an eighth of the sample once it has this size.
const TRIAL_BYTES: usize = 768 << 10;
const TABLE_BITS: u32 = 19;
/// How far a match may grow towards the start, which keeps the search linear.
const MAX_BACKWARDS: usize = 512;
/// About what a link takes besides its bytes: its bucket, its table and its shared code.
const LINK_BITS: f64 = 60.0;
/// The least share of the sample that repeats must cover to be worth pricing.
const LEAST_COVER: f64 = 0.3;
/// Phrases break up the symbols around them and take heap, and the estimates leave out what contexts
/// save. So phrases must seem to shrink the text to this share.
const MOST_SHARE: f64 = 0.95;
/// A link that ends an edit fits nowhere else, so it takes this many occurrences with at most one elsewhere.
const SURE_OF_END: u32 = 32;
/// Ends the new bytes of each term in the sample. One within a term only makes a worse phrase.
const END_MARK: u8 = b'\n';

/// A string that recurs.
struct Repeat {
    /// Its first occurrence in the sample, and the number of later ones.
    first: Range<usize>,
    later: u32,
    /// Whether nearly all of those end a term.
    ends: bool,
}

/// The strings that recur in a sample.
pub(super) struct Repeats {
    /// The new bytes of each term, with an end mark after each.
    sample: Vec<u8>,
    /// The commonest first.
    repeats: Vec<Repeat>,
    /// How many times larger than the sample the whole is.
    scale: f64,
    terms: u64,
}

impl Repeats {
    /// `None` unless repeats make up much of the list.
    pub(super) fn find(spool: &Spool) -> Result<Option<Self>> {
        if spool.suffix_bytes() < MIN_PHRASE_LEN as u64 * spool.len().max(1) {
            return Ok(None);
        }
        // Evenly spaced windows could keep missing the same terms in a list that has a period.
        let mut windows = spool.stretches(WINDOW_BYTES, 1);
        windows.sort_by_key(|ids| xxhash_rust::xxh3::xxh3_64(&ids.start.to_le_bytes()));
        let (mut matcher, mut terms) = (Matcher::new(), 0);
        for ids in windows {
            let mut reader = spool.read(ids);
            while matcher.sample.len() < SAMPLE_BYTES
                && let Some((term, shared)) = reader.next()?
            {
                matcher.push(&term[shared..]);
                terms += 1;
            }
            if matcher.sample.len() >= TRIAL_BYTES && 8 * matcher.covered < matcher.sample.len() {
                return Ok(None);
            }
        }
        let mut repeats = most_covered(&matcher.sample, &matcher.matches);
        repeats.sort_by_key(|repeat| Reverse(repeat.later));
        let sample = matcher.sample;
        let covered = repeats
            .iter()
            .map(|repeat| repeat.first.len() * repeat.later as usize);
        let is_much = covered.sum::<usize>() as f64 >= LEAST_COVER * sample.len() as f64;
        Ok(is_much.then(|| Self {
            scale: spool.suffix_bytes() as f64 / (sample.len() - terms) as f64,
            sample,
            repeats,
            terms: spool.len(),
        }))
    }

    /// Gives `text_cost` the repeats that are smaller as phrases than as text, or none if that would
    /// save little on `texts`, whose terms take `term_bits` each without them.
    pub(super) fn choose(&self, text_cost: &mut TextCost, texts: &[Text], term_bits: f64) {
        text_cost.phrases = self.that_pay(text_cost);
        let (mut estimator, phrases) = (text_cost.start(), &text_cost.phrases);
        let edits = texts
            .iter()
            .flat_map(|(terms, range)| range.clone().skip(1).map(|index| terms.edit(index)));
        let (count, bits) = edits.fold((0.0, 0.0), |(count, bits), edit| {
            (count + 1.0, bits + estimator.edit_bits(&edit))
        });
        let each = bits / f64::max(count, 1.0)
            + storing_bits(phrases.record_bytes(), phrases.links().len()) / self.terms as f64;
        if each > MOST_SHARE * term_bits {
            text_cost.phrases = Phrases::default();
        }
    }

    fn that_pay(&self, text_cost: &TextCost) -> Phrases {
        let (mut phrases, mut estimator) = (Phrases::default(), text_cost.start());
        for repeat in &self.repeats {
            let phrase = &self.sample[repeat.first.clone()];
            let links = Phrases::links_of(phrase, repeat.ends);
            let new = Vec::from_iter(
                links
                    .clone()
                    .filter(|&link| phrases.number_of(link).is_none()),
            );
            let new_bytes: usize = new.iter().map(|link| link.text.len()).sum();
            if new.is_empty()
                || phrases.links().len() + new.len() > MAX_LINKS
                || phrases.record_bytes() + new_bytes + new.len() > MAX_RECORD_BYTES
            {
                continue;
            }
            // Each link takes a bit, and the first also says which phrase it is. Only the new ones
            // get any credit.
            let uses = 1.0 + f64::from(repeat.later) * self.scale;
            let naming = log2(self.terms as f64 / uses).max(0.0) + 1.0;
            let saved = estimator.bits(None, phrase, false) - links.count() as f64;
            let saved = saved * new_bytes as f64 / phrase.len() as f64 - naming;
            if uses * saved > storing_bits(new_bytes + new.len(), new.len()) {
                new.into_iter().for_each(|link| phrases.add(link));
            }
        }
        phrases
    }
}

fn storing_bits(record_bytes: usize, links: usize) -> f64 {
    8.0 * record_bytes as f64 + LINK_BITS * links as f64
}

/// Matches strings against their first occurrences.
struct Matcher {
    sample: Vec<u8>,
    /// By the hash of a few bytes, the last position at which they started no match.
    table: Vec<u32>,
    /// The earlier bytes that each match repeats.
    matches: Vec<Range<usize>>,
    /// The bytes in matches, past the few in each that chance or a common word would give.
    covered: usize,
}

impl Matcher {
    fn new() -> Self {
        Self {
            sample: Vec::new(),
            table: vec![0; 1 << TABLE_BITS],
            matches: Vec::new(),
            covered: 0,
        }
    }

    /// Adds a term's new bytes. At each position, the table tells where the next few last occurred.
    /// If they did, the match grows both ways as far as it holds, and the search goes on after it.
    fn push(&mut self, text: &[u8]) {
        let start = self.sample.len();
        self.sample.extend_from_slice(text);
        self.sample.push(END_MARK);
        // Where this text's matches start in it. They are the last of all the matches.
        let (mut starts, mut unmatched) = (Vec::new(), start);
        let (mut at, sample) = (start, &self.sample[..]);
        while at + MIN_PHRASE_LEN <= sample.len() {
            let entry = &mut self.table[hash_start(&sample[at..], TABLE_BITS)];
            let earlier = *entry as usize;
            if earlier >= start
                || sample[earlier..][..MIN_PHRASE_LEN] != sample[at..][..MIN_PHRASE_LEN]
            {
                (*entry, at) = (at as u32, at + 1);
                continue;
            }
            let after = common_prefix(&sample[earlier..start], &sample[at..]).max(1);
            let backwards = sample[..earlier]
                .iter()
                .rev()
                .zip(sample[start..at].iter().rev());
            let before = backwards
                .take(MAX_BACKWARDS)
                .take_while(|(a, b)| a == b)
                .count();
            // Phrases may start alike, and then this match replaces those that took it for another.
            while starts.pop_if(|other| *other >= at - before).is_some() {
                self.matches.pop();
            }
            if let (Some(other), Some(last)) = (starts.last(), self.matches.last_mut()) {
                last.end = last.end.min(last.start + (at - before - other));
            }
            starts.push(at - before);
            self.matches.push(earlier - before..earlier + after);
            (self.covered, at) = (
                self.covered + (before.min(at - unmatched) + after).saturating_sub(MIN_PHRASE_LEN),
                at + after,
            );
            unmatched = at;
        }
    }
}

/// The ranges that two or more of `matches` cover, each with the greatest number that do.
///
/// A range ends where that number halves or doubles, which leaves out the bytes that only a few
/// occurrences have by chance.
fn most_covered(sample: &[u8], matches: &[Range<usize>]) -> Vec<Repeat> {
    let ends = |range: &Range<usize>| [(range.start as u32, 1), (range.end as u32, -1)];
    let mut changes: Vec<(u32, i32)> = matches.iter().flat_map(ends).collect();
    changes.sort_unstable_by_key(|&(at, _)| at);
    let (mut ranges, mut start, mut count, mut most) = (Vec::new(), 0, 0u32, 0);
    for together in changes.chunk_by(|a, b| a.0 == b.0) {
        let (at, before) = (together[0].0 as usize, count);
        count = count.wrapping_add_signed(together.iter().map(|&(_, change)| change).sum());
        let is_at_mark = at > start && sample[at - 1] == END_MARK;
        if is_at_mark || count >= 2 * before || 2 * count <= most {
            let first = start..at - usize::from(is_at_mark);
            if most >= 2 && first.len() >= MIN_PHRASE_LEN {
                let ends = is_at_mark && most >= SURE_OF_END && before >= most - most / SURE_OF_END;
                ranges.push(Repeat {
                    first,
                    later: most,
                    ends,
                });
            }
            (start, most) = (at, 0);
        }
        most = most.max(count);
    }
    ranges
}
