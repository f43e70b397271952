//! From what a search knows about its matches to the runs that may hold some.

use std::ops::Range;

use super::grams::{FOLDS_TO_ASCII, FOLDS_TO_OTHERS, Grams};
use super::{InfixIndex, Part, list};

/// A list is worth decoding if it has at most this many bits for each term that it might rule out.
const BITS_PER_TERM: u64 = 8;

/// Something that is true of every match of a search, if case and accents are ignored.
#[derive(Clone, Debug)]
pub(crate) enum Clue {
    /// It has this text.
    Text {
        text: Vec<u8>,
        /// Whether a non-word character comes before the text.
        starts_word: bool,
        ends_term: bool,
    },
    All(Vec<Clue>),
    Any(Vec<Clue>),
    /// The clue is true of it once it is folded.
    Folded(Box<Clue>),
}

impl Clue {
    /// It has `text` anywhere.
    pub(crate) fn text(text: &[u8]) -> Clue {
        Clue::Text {
            text: text.to_vec(),
            starts_word: false,
            ends_term: false,
        }
    }

    /// One of `clues` is true of it.
    pub(crate) fn any(clues: Vec<Clue>) -> Clue {
        match clues.len() {
            1 => Clue::All(clues),
            _ => Clue::Any(clues),
        }
    }

    fn is_ascii(&self) -> bool {
        match self {
            Clue::Text { text, .. } => text.is_ascii(),
            Clue::All(clues) | Clue::Any(clues) => clues.iter().all(Clue::is_ascii),
            Clue::Folded(clue) => clue.is_ascii(),
        }
    }
}

/// A clue in terms of an index: a run must be in all `buckets`, and pass one of each of `choices`.
#[derive(Default)]
struct Query {
    buckets: Vec<u32>,
    choices: Vec<Vec<Query>>,
}

impl Query {
    fn new(clue: &Clue, grams: Grams) -> Self {
        let mut query = Query::default();
        query.add(clue, grams);
        query.buckets.sort_unstable();
        query.buckets.dedup();
        query
    }

    fn add(&mut self, clue: &Clue, grams: Grams) {
        match clue {
            &Clue::Text {
                ref text,
                starts_word,
                ends_term,
            } => grams.of_query(text, starts_word, ends_term, |it| self.buckets.push(it)),
            Clue::All(clues) => clues.iter().for_each(|clue| self.add(clue, grams)),
            Clue::Any(clues) => {
                self.add_choice(clues.iter().map(|clue| Query::new(clue, grams)).collect());
            }
            // The index cannot tell what its irregular characters fold to.
            Clue::Folded(clue) => {
                let only = |bucket| Query {
                    buckets: vec![bucket],
                    choices: Vec::new(),
                };
                let mut choice = vec![Query::new(clue, grams), only(FOLDS_TO_ASCII)];
                choice.extend((!clue.is_ascii()).then(|| only(FOLDS_TO_OTHERS)));
                self.add_choice(choice);
            }
        }
    }

    fn add_choice(&mut self, choice: Vec<Query>) {
        if !choice.iter().any(Query::is_empty) {
            self.choices.push(choice);
        }
    }

    fn is_empty(&self) -> bool {
        self.buckets.is_empty() && self.choices.is_empty()
    }

    /// Takes the runs that fail the query out of `runs`, as far as that is worth the time.
    fn narrow(&self, part: &Part, run_len: u32, runs: &mut RunSet) {
        let mut lists = Vec::from_iter(self.buckets.iter().map(|&bucket| part.bits(bucket)));
        lists.sort_unstable_by_key(|bits| bits.end.wrapping_sub(bits.start));
        let mut listed = RunSet::none_of(part.runs);
        for bits in lists {
            let terms = runs.len() * u64::from(run_len);
            if bits.end.wrapping_sub(bits.start) >= terms * BITS_PER_TERM {
                break;
            }
            listed.words.fill(0);
            list::read(part.lists, bits, (part.runs, runs.end()), |it| {
                listed.insert(it)
            });
            runs.combine(&listed, |ours, theirs| ours & theirs);
        }
        for choice in &self.choices {
            if runs.len() == 0 {
                return;
            }
            let mut passed = RunSet::none_of(part.runs);
            for query in choice {
                listed.words.clone_from(&runs.words);
                query.narrow(part, run_len, &mut listed);
                passed.combine(&listed, |ours, theirs| ours | theirs);
            }
            *runs = passed;
        }
    }
}

/// The terms that a clue does not rule out. A part's lists are decoded when it is first asked about.
pub(crate) struct Candidates<'a> {
    index: &'a InfixIndex,
    file: &'a [u8],
    query: Query,
    /// The IDs of the last part, and its runs that passed.
    part: Range<u64>,
    runs: RunSet,
}

impl InfixIndex {
    /// `None` if the clue has too little text to rule anything out.
    pub(crate) fn candidates<'a>(&'a self, file: &'a [u8], clue: &Clue) -> Option<Candidates<'a>> {
        let query = Query::new(clue, self.shape.grams);
        (!query.is_empty()).then(|| Candidates {
            index: self,
            file,
            query,
            part: 0..0,
            runs: RunSet::none_of(0),
        })
    }
}

impl Candidates<'_> {
    /// The first consecutive candidates among `ids`. From call to call, `ids` may only lose its start.
    pub(crate) fn first_in(&mut self, mut ids: Range<u64>) -> Option<Range<u64>> {
        loop {
            match self.first_in_part(ids.clone())? {
                none if none.is_empty() => ids.start = none.end,
                found => return Some(found),
            }
        }
    }

    /// Like `first_in`, but keeps to the part where `ids` starts. Failing that, it gives the empty
    /// range at the part's end.
    pub(crate) fn first_in_part(&mut self, ids: Range<u64>) -> Option<Range<u64>> {
        if ids.is_empty() {
            return None;
        }
        if !self.part.contains(&ids.start) {
            self.enter_part(&ids)?;
        }
        let run_len = u64::from(self.index.shape.run_len);
        let (first, end) = (self.part.start, self.part.end.min(ids.end));
        let id_of = |run: u64| first.saturating_add(run * run_len).clamp(ids.start, end);
        let runs = self.runs.first_from((ids.start - first) / run_len);
        Some(runs.map_or(end..end, |runs| id_of(runs.start)..id_of(runs.end)))
    }

    fn enter_part(&mut self, ids: &Range<u64>) -> Option<()> {
        let (part, run_len) = (
            self.index.part(self.file, ids.start)?,
            self.index.shape.run_len,
        );
        let run_of = |id: u64| ((id - part.ids.start) / u64::from(run_len)) as u32;
        self.runs = RunSet::none_of(part.runs);
        (self.runs).insert(run_of(ids.start)..run_of(ids.end.min(part.ids.end) - 1) + 1);
        self.query.narrow(&part, run_len, &mut self.runs);
        self.part = part.ids;
        Some(())
    }
}

/// A bit for each run of a part.
struct RunSet {
    words: Vec<u64>,
}

impl RunSet {
    /// An empty set. It has a spare bit, so that a zero follows every stretch of ones.
    fn none_of(runs: u32) -> Self {
        let words = vec![0; runs as usize / 64 + 1];
        Self { words }
    }

    #[inline(always)]
    fn insert(&mut self, runs: Range<u32>) {
        for run in runs {
            self.words[run as usize / 64] |= 1 << (run % 64);
        }
    }

    fn combine(&mut self, other: &RunSet, operation: impl Fn(u64, u64) -> u64) {
        for (ours, &theirs) in self.words.iter_mut().zip(&other.words) {
            *ours = operation(*ours, theirs);
        }
    }

    fn len(&self) -> u64 {
        self.words.iter().map(|w| u64::from(w.count_ones())).sum()
    }

    /// A bound above all its runs.
    fn end(&self) -> u32 {
        let last = self.words.iter().rposition(|&word| word != 0);
        last.map_or(0, |last| 64 * (last as u32 + 1))
    }

    /// Its first consecutive runs from `start` on.
    fn first_from(&self, start: u64) -> Option<Range<u64>> {
        let start = self.find(start, 0)?;
        Some(start..self.find(start, u64::MAX)?)
    }

    /// The first bit from `start` on that differs from those of `background`.
    fn find(&self, start: u64, background: u64) -> Option<u64> {
        let mut number = start / 64;
        let mut word = (self.words.get(number as usize)? ^ background) & u64::MAX << (start % 64);
        while word == 0 {
            number += 1;
            word = self.words.get(number as usize)? ^ background;
        }
        Some(64 * number + u64::from(word.trailing_zeros()))
    }
}
