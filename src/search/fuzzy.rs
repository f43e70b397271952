//! Terms within a few edits of a query.

use std::fmt;
use std::sync::Arc;

use fst::Automaton;
use levenshtein_automata::{DFA, Distance, LevenshteinAutomatonBuilder, SINK_STATE};
use once_cell::race::OnceBox;
use rustc_hash::FxHashSet;

use crate::error::{Error, Result};

const DISTANCES: usize = Fuzzy::MAX_DISTANCE as usize + 1;

/// The most that an automaton's transition table may take, by [`estimated_size`].
const SIZE_LIMIT: usize = 128 << 20;

/// An automaton for the terms within a few edits of a query.
///
/// An edit inserts, deletes or replaces one Unicode character. [`FuzzyOptions`] adds
/// transpositions and prefix matching.
///
/// ```
/// use dictc::{Builder, Dictionary, Fuzzy, Layout};
///
/// let mut builder = Builder::new(Layout::Front);
/// for term in ["кит", "кот", "крот", "рот"] {
///     builder.insert(term)?;
/// }
/// let dict = Dictionary::from_bytes(builder.finish()?)?;
///
/// let near = dict.search(Fuzzy::new("кит", 1)?);
/// assert_eq!(near.into_iter().map(|(id, _)| id).collect::<Vec<_>>(), [0, 1]);
/// # Ok::<(), dictc::Error>(())
/// ```
#[derive(Clone)]
pub struct Fuzzy {
    dfa: Arc<DFA>,
    /// The states up to this one lead to no match.
    last_dead: u32,
    prefix: bool,
}

impl Fuzzy {
    /// The greatest supported number of edits.
    pub const MAX_DISTANCE: u32 = 3;

    /// Matches the terms within `distance` edits of `query`.
    ///
    /// # Errors
    ///
    /// As for [`FuzzyOptions::build`].
    pub fn new(query: &str, distance: u32) -> Result<Fuzzy> {
        FuzzyOptions::new(distance).build(query)
    }

    /// The number of edits between the query and `term`, or `None` if `term` does not match.
    ///
    /// With [`FuzzyOptions::prefix`], it is that of the term's closest prefix.
    pub fn distance(&self, term: impl AsRef<[u8]>) -> Option<u32> {
        let mut state = self.dfa.initial_state();
        let mut closest_prefix = self.edits(state);
        for &byte in term.as_ref() {
            state = self.dfa.transition(state, byte);
            closest_prefix = closest_prefix.into_iter().chain(self.edits(state)).min();
        }
        if self.prefix {
            closest_prefix
        } else {
            self.edits(state)
        }
    }

    #[inline]
    fn edits(&self, state: u32) -> Option<u32> {
        match self.dfa.distance(state) {
            Distance::Exact(edits) => Some(edits.into()),
            Distance::AtLeast(_) => None,
        }
    }
}

impl Automaton for Fuzzy {
    type State = u32;

    #[inline]
    fn start(&self) -> u32 {
        self.dfa.initial_state()
    }

    #[inline]
    fn is_match(&self, state: &u32) -> bool {
        self.edits(*state).is_some()
    }

    #[inline]
    fn can_match(&self, state: &u32) -> bool {
        *state > self.last_dead
    }

    #[inline]
    fn will_always_match(&self, state: &u32) -> bool {
        self.prefix && self.is_match(state)
    }

    #[inline]
    fn accept(&self, state: &u32, byte: u8) -> u32 {
        if self.will_always_match(state) {
            *state
        } else {
            self.dfa.transition(*state, byte)
        }
    }
}

impl fmt::Debug for Fuzzy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Fuzzy")
            .field("prefix", &self.prefix)
            .finish_non_exhaustive()
    }
}

/// What counts as a match for a [`Fuzzy`] automaton.
///
/// ```
/// let typed_so_far = dictc::FuzzyOptions::new(1).transpositions(true).prefix(true).build("uato")?;
/// assert_eq!(typed_so_far.distance("automata"), Some(1));
/// # Ok::<(), dictc::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct FuzzyOptions {
    pub(super) distance: u32,
    transpositions: bool,
    pub(super) prefix: bool,
}

impl FuzzyOptions {
    /// Allows up to `distance` edits.
    pub fn new(distance: u32) -> Self {
        FuzzyOptions {
            distance,
            transpositions: false,
            prefix: false,
        }
    }

    /// Counts swapping two neighbouring characters as one edit rather than two.
    pub fn transpositions(self, transpositions: bool) -> Self {
        FuzzyOptions {
            transpositions,
            ..self
        }
    }

    /// Matches every term that starts with a match.
    pub fn prefix(self, prefix: bool) -> Self {
        FuzzyOptions { prefix, ..self }
    }

    /// Builds the automaton for `query`.
    ///
    /// # Errors
    ///
    /// [`Error::DistanceTooLarge`] above [`Fuzzy::MAX_DISTANCE`], and [`Error::PatternTooLarge`]
    /// for a query so long that its automaton could pass 128 MiB.
    pub fn build(self, query: &str) -> Result<Fuzzy> {
        // The part that does not depend on the query is most of the work, so it is kept.
        // Threads race to make it: a forked child would wait for ever on a lock that another held.
        static BUILDERS: [[OnceBox<LevenshteinAutomatonBuilder>; 2]; DISTANCES] =
            [const { [const { OnceBox::new() }; 2] }; DISTANCES];

        let FuzzyOptions {
            distance,
            transpositions,
            prefix,
        } = self;
        check_distance(distance)?;
        if estimated_size(query, distance) > SIZE_LIMIT {
            return Err(Error::PatternTooLarge { limit: SIZE_LIMIT });
        }
        let builder = BUILDERS[distance as usize][usize::from(transpositions)].get_or_init(|| {
            Box::new(LevenshteinAutomatonBuilder::new(
                distance as u8,
                transpositions,
            ))
        });
        let dfa = builder.build_dfa(query);
        Ok(Fuzzy {
            last_dead: last_dead(&dfa),
            dfa: Arc::new(dfa),
            prefix,
        })
    }
}

/// The DFA reads a hopeless character to its end before it gives up, in states that the sink itself
/// leads to. Knowing those spares a search most of its steps in scripts other than Latin.
fn last_dead(dfa: &DFA) -> u32 {
    let dead = [0xC2, 0xE1, 0xF1].map(|lead| dfa.transition(SINK_STATE, lead));
    let follow_the_sink = (SINK_STATE + 1..).take_while(|state| dead.contains(state));
    follow_the_sink.last().unwrap_or(SINK_STATE)
}

pub(super) fn check_distance(distance: u32) -> Result<()> {
    let limit = Fuzzy::MAX_DISTANCE;
    if distance > limit {
        return Err(Error::DistanceTooLarge { distance, limit });
    }
    Ok(())
}

/// The bytes in the automaton's table. It has to be foreseen, since building cannot be stopped.
fn estimated_size(query: &str, distance: u32) -> usize {
    const STATES_PER_CHARACTER: [usize; DISTANCES] = [2, 8, 30, 100];
    const STATE_SIZE: usize = size_of::<[u32; 256]>();

    // Each state needs another for every unfinished UTF-8 sequence in the query.
    let unfinished: FxHashSet<&[u8]> = query
        .char_indices()
        .flat_map(|(at, c)| (1..c.len_utf8()).map(move |len| &query.as_bytes()[at..at + len]))
        .collect();
    (STATES_PER_CHARACTER[distance as usize] * STATE_SIZE)
        .saturating_mul(query.chars().count() + 1)
        .saturating_mul(unfinished.len() + 1)
}
