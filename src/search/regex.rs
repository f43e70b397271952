//! Regular expressions and wildcards, compiled to a DFA over bytes.

use std::fmt;

use fst::Automaton;
use regex_automata::dfa::{Automaton as _, StartKind, dense};
use regex_automata::nfa::thompson::{self, WhichCaptures};
use regex_automata::util::{primitives::StateID, start};
use regex_automata::{Anchored, MatchKind};
use regex_syntax::hir::{Hir, Look};

use super::pattern::{parse_regex, parse_wildcard};
use crate::error::{Error, Result};

/// The most bytes that an automaton may take, at any stage of its construction.
const SIZE_LIMIT: usize = 8 << 20;

/// Bounds the time to build a DFA, which is about the bytes of the sets of NFA states that it
/// stands for, times the classes of bytes that it tells apart.
const WORK_LIMIT: usize = 48 << 20;

/// An automaton for the terms that match a regular expression or a wildcard, as a whole.
///
/// ```
/// use dictc::{Builder, Dictionary, Layout, Regex};
///
/// let mut builder = Builder::new(Layout::Front);
/// for term in ["automata", "automate", "automatic", "automation"] {
///     builder.insert(term)?;
/// }
/// let dict = Dictionary::from_bytes(builder.finish()?)?;
///
/// assert_eq!(dict.search(Regex::new("auto.*[ae]")?).count(), 2);
/// assert_eq!(dict.search(Regex::wildcard("*ti?")?).next(), Some((2, &b"automatic"[..])));
/// # Ok::<(), dictc::Error>(())
/// ```
#[derive(Clone)]
pub struct Regex {
    dfa: dense::DFA<Vec<u32>>,
    start: StateID,
}

impl Regex {
    /// Compiles a pattern in the syntax of the `regex` crate.
    ///
    /// A term is not a line, so `.` matches a newline too. `(?-u:\xFF)` matches a raw byte.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidPattern`], with the place of the mistake, or [`Error::PatternTooLarge`] if
    /// the automaton would pass 8 MiB.
    pub fn new(pattern: &str) -> Result<Regex> {
        Regex::compile(parse_regex(pattern)?)
    }

    /// Compiles a pattern in which `*` is any run, `?` is one character, and every other character
    /// stands for itself.
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new), though only its length can make a wildcard invalid.
    pub fn wildcard(pattern: &str) -> Result<Regex> {
        Regex::compile(parse_wildcard(pattern, str::to_owned)?)
    }

    /// Once a pattern has been parsed, size is the only reason for any of these steps to fail.
    pub(super) fn compile(hir: Hir) -> Result<Regex> {
        fn too_large<E>(_: E) -> Error {
            Error::PatternTooLarge { limit: SIZE_LIMIT }
        }

        // The DFA reports a match one byte late. Without the anchor every byte after a match would
        // look alive, and a search could skip none of them.
        let hir = Hir::concat(vec![hir, Hir::look(Look::End)]);
        let nfa_config = thompson::Config::new()
            .utf8(false)
            .which_captures(WhichCaptures::None)
            .nfa_size_limit(Some(SIZE_LIMIT));
        let nfa = thompson::Compiler::new()
            .configure(nfa_config)
            .build_from_hir(&hir)
            .map_err(too_large)?;
        let dfa_config = dense::Config::new()
            .start_kind(StartKind::Anchored)
            .match_kind(MatchKind::All)
            .accelerate(false)
            .dfa_size_limit(Some(SIZE_LIMIT))
            .determinize_size_limit(Some(
                SIZE_LIMIT.min(WORK_LIMIT / nfa.byte_classes().alphabet_len()),
            ));
        let dfa = dense::Builder::new()
            .configure(dfa_config)
            .build_from_nfa(&nfa)
            .map_err(too_large)?;
        let start = dfa
            .start_state(&start::Config::new().anchored(Anchored::Yes))
            .map_err(too_large)?;
        Ok(Regex { dfa, start })
    }
}

impl Automaton for Regex {
    type State = u32;

    #[inline]
    fn start(&self) -> u32 {
        self.start.as_u32()
    }

    #[inline]
    fn is_match(&self, state: &u32) -> bool {
        self.dfa
            .is_match_state(self.dfa.next_eoi_state(state_id(*state)))
    }

    #[inline]
    fn can_match(&self, state: &u32) -> bool {
        !self.dfa.is_dead_state(state_id(*state))
    }

    #[inline]
    fn accept(&self, state: &u32, byte: u8) -> u32 {
        self.dfa.next_state(state_id(*state), byte).as_u32()
    }
}

/// States are plain numbers outside this file, which keeps regex-automata out of the public API.
#[inline]
fn state_id(state: u32) -> StateID {
    StateID::new_unchecked(state as usize)
}

impl fmt::Debug for Regex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Regex").finish_non_exhaustive()
    }
}
