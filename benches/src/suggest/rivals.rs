//! The ways to get the same answers without a `Suggester`.

use std::cmp::Reverse;

use anyhow::Result;
use dictc::{Dictionary, Folded, FuzzyOptions, fold};
use fst::{IntoStreamer, Map, Streamer};
use levenshtein_automata::LevenshteinAutomatonBuilder;
use symspell_rs::{SymSpell, Verbosity};

use super::words::Words;
use super::{Answer, WEIGHT};

/// Edits, weight and ID, which sort best first.
type Rank = (u32, Reverse<u64>, u64);

fn best(mut ranks: Vec<Rank>, n: usize, term: impl Fn(u64) -> Option<Vec<u8>>) -> Answer {
    ranks.sort_unstable();
    let best = ranks.into_iter().take(n);
    best.filter_map(|(_, _, id)| term(id)).collect()
}

/// Lists every match in one of our dictionaries, and sorts them.
pub fn list_and_sort(
    dict: &Dictionary,
    options: FuzzyOptions,
    query: &str,
    n: usize,
) -> Result<Answer> {
    let (fuzzy, weights) = (options.build(query)?, dict.column(WEIGHT)?);
    let (mut matches, mut ranks) = (dict.search(&fuzzy), Vec::new());
    while let Some((id, term)) = matches.next() {
        let rank = fuzzy.distance(term).zip(weights.get(id));
        ranks.extend(rank.map(|(edits, weight)| (edits, Reverse(weight), id)));
    }
    Ok(best(ranks, n, |id| dict.term(id)))
}

/// The same on folded text. It checks answers, and is not timed.
pub fn list_folded_and_sort(
    dict: &Dictionary,
    options: FuzzyOptions,
    query: &str,
    n: usize,
) -> Result<Answer> {
    let (fuzzy, weights) = (options.build(&fold(query))?, dict.column(WEIGHT)?);
    let matches = dict.search(Folded::new(&fuzzy)).into_iter();
    let ranks = matches.filter_map(|(id, term)| {
        let edits = fuzzy.distance(fold(str::from_utf8(&term).ok()?))?;
        Some((edits, Reverse(weights.get(id)?), id))
    });
    Ok(best(ranks.collect(), n, |id| dict.term(id)))
}

/// fst with levenshtein_automata and a sort. Its weights and terms lie ready in an array.
pub struct Fst<'a> {
    words: &'a Words,
    ids: Map<Vec<u8>>,
    /// For one edit, and for two.
    automata: [LevenshteinAutomatonBuilder; 2],
}

impl<'a> Fst<'a> {
    pub fn new(words: &'a Words) -> Result<Self> {
        Ok(Fst {
            words,
            ids: Map::from_iter(words.0.iter().map(|(word, _)| word).zip(0..))?,
            automata: [1, 2].map(|edits| LevenshteinAutomatonBuilder::new(edits, true)),
        })
    }

    /// The bytes of the map, without the weights.
    pub fn size(&self) -> usize {
        self.ids.as_fst().size()
    }

    pub fn suggest(&self, query: &str, distance: u32, n: usize) -> Answer {
        let dfa = self.automata[distance as usize - 1].build_dfa(query);
        let mut matches = self.ids.search_with_state(&dfa).into_stream();
        let (words, mut ranks) = (&self.words.0, Vec::new());
        while let Some((_, id, state)) = matches.next() {
            let edits = dfa.distance(state).to_u8().into();
            ranks.push((edits, Reverse(words[id as usize].1), id));
        }
        best(ranks, n, |id| Some(words[id as usize].0.clone().into()))
    }
}

/// symspell_rs as its README sets it up: two edits, and deletions from the first seven characters.
pub struct Symspell(SymSpell);

impl Symspell {
    pub fn new(words: &Words) -> Self {
        let mut index = SymSpell::new(2, None, 7, 1);
        for (word, weight) in &words.0 {
            index.load_dictionary_line(&format!("{word}\t{weight}"), 0, 1, "\t");
        }
        Symspell(index)
    }

    /// It ignores case, and breaks ties its own way, so answers can differ.
    pub fn suggest(&self, query: &str, distance: u32, n: usize) -> Answer {
        let verbosity = if n == 1 {
            Verbosity::Top
        } else {
            Verbosity::All
        };
        let found = self
            .0
            .lookup(query, verbosity, distance as usize, &None, Some(n), false);
        found.into_iter().map(|it| it.term.into()).collect()
    }
}
