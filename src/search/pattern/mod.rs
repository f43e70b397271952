//! Searches that see a pattern's text, and not only its automaton.
//!
//! An automaton skips terms by how they start, so `*error*` has it read them all. The text lets a
//! search ask the infix index which terms to read, and look for a [`Needle`] in those before it runs
//! the automaton.

mod clues;
mod fuzzy;
mod guide;
mod needle;
mod parse;

use std::fmt;

use fst::automaton::AlwaysMatch;
use regex_syntax::hir::Hir;

pub(super) use needle::Needle;
#[cfg(feature = "fold")]
pub(super) use parse::parse_wildcard_with;
pub(super) use parse::{parse_regex, parse_wildcard};

#[cfg(feature = "fold")]
use super::fold::{Folded, fold};
use super::fuzzy::{Fuzzy, FuzzyOptions};
use super::matches::Matches;
use super::regex::Regex;
use super::stream::{Iter, Stream};
use crate::dictionary::Dictionary;
use crate::error::Result;
use crate::index::infix::Clue;
use fuzzy::{FuzzyMatches, FuzzyQuery};
use guide::Guide;

/// A substring, wildcard, regular expression or fuzzy term, for [`Dictionary::matching`].
///
/// It matches what a [`Regex`] would, but also keeps the text that every match has. A search from
/// the middle of terms is then quicker, and far quicker with an
/// [infix index](crate::Options::infix_index).
///
/// ```
/// use dictc::{Dictionary, Pattern};
///
/// let dict = Dictionary::from_terms(["error.rs", "errors.py", "mirror.rs", "terror"])?;
/// assert_eq!(dict.matching(&Pattern::containing("error")).count(), 3);
///
/// let mut found = dict.matching(&Pattern::wildcard("*rror*.rs")?);
/// assert_eq!(found.next(), Some((0, &b"error.rs"[..])));
/// assert_eq!(found.next(), Some((2, &b"mirror.rs"[..])));
/// # Ok::<(), dictc::Error>(())
/// ```
#[derive(Clone)]
pub struct Pattern {
    automaton: AnyAutomaton,
    clue: Clue,
    /// What every match starts with, if there is a needle.
    prefix: Vec<u8>,
    /// Only where the automaton could skip no term under the prefix.
    needle: Option<Needle>,
}

#[derive(Clone)]
enum AnyAutomaton {
    /// The needle decides alone.
    None,
    Plain(Box<Regex>),
    #[cfg(feature = "fold")]
    Folded(Box<Folded<Regex>>),
    Fuzzy(Fuzzy, FuzzyQuery),
    #[cfg(feature = "fold")]
    FoldedFuzzy(Folded<Fuzzy>, FuzzyQuery),
}

impl Pattern {
    /// The terms that have the bytes of `text` anywhere.
    pub fn containing(text: impl AsRef<[u8]>) -> Pattern {
        let text = text.as_ref();
        Pattern {
            automaton: AnyAutomaton::None,
            clue: Clue::text(text),
            prefix: Vec::new(),
            needle: Needle::new(text, false),
        }
    }

    /// The terms that a wildcard matches as a whole.
    ///
    /// # Errors
    ///
    /// As for [`Regex::wildcard`], which has the syntax.
    pub fn wildcard(pattern: &str) -> Result<Pattern> {
        Pattern::plain(parse_wildcard(pattern, str::to_owned)?)
    }

    /// The terms that a regular expression matches as a whole.
    ///
    /// # Errors
    ///
    /// As for [`Regex::new`], which has the syntax.
    pub fn regex(pattern: &str) -> Result<Pattern> {
        Pattern::plain(parse_regex(pattern)?)
    }

    /// The terms within a few edits of `query`. A [typo index](crate::Options::typo_index) makes
    /// the search quicker.
    ///
    /// # Errors
    ///
    /// As for [`FuzzyOptions::build`].
    pub fn fuzzy(query: &str, options: FuzzyOptions) -> Result<Pattern> {
        let (fuzzy, query) = (
            options.build(query)?,
            FuzzyQuery::new(query, options, false),
        );
        Ok(Pattern::without_text(AnyAutomaton::Fuzzy(fuzzy, query)))
    }

    /// For matches that need have no text in common.
    fn without_text(automaton: AnyAutomaton) -> Pattern {
        Pattern {
            automaton,
            ..Pattern::containing("")
        }
    }

    fn plain(hir: Hir) -> Result<Pattern> {
        let automaton = AnyAutomaton::Plain(Box::new(Regex::compile(hir.clone())?));
        let (prefix, needle) = clues::needle(&hir, false).unzip();
        Ok(Pattern {
            automaton,
            clue: clues::clue(&hir, true),
            prefix: prefix.unwrap_or_default(),
            needle,
        })
    }
}

#[cfg(feature = "fold")]
impl Pattern {
    /// Like [`containing`](Self::containing), with `text` and the terms as [`fold`] gives them.
    ///
    /// # Errors
    ///
    /// [`Error::PatternTooLarge`](crate::Error::PatternTooLarge) for a text of many kilobytes.
    pub fn containing_folded(text: impl AsRef<[u8]>) -> Result<Pattern> {
        let mut folded = Vec::new();
        for chunk in text.as_ref().utf8_chunks() {
            folded.extend(
                fold(chunk.valid())
                    .bytes()
                    .chain(chunk.invalid().iter().copied()),
            );
        }
        let parts = [parse::any_run(), Hir::literal(folded), parse::any_run()];
        let hir = Hir::concat(parts.into());
        Ok(Pattern::folded(
            &hir,
            Folded::new(Regex::compile(hir.clone())?),
        ))
    }

    /// Like [`wildcard`](Self::wildcard), with the pattern and the terms as [`fold`] gives them.
    ///
    /// # Errors
    ///
    /// As for [`Regex::wildcard`].
    pub fn wildcard_folded(pattern: &str) -> Result<Pattern> {
        Ok(Pattern::folded(
            &parse_wildcard(pattern, fold)?,
            Folded::wildcard(pattern)?,
        ))
    }

    /// Like [`fuzzy`](Self::fuzzy), with `query` and the terms as [`fold`] gives them.
    ///
    /// # Errors
    ///
    /// As for [`FuzzyOptions::build`].
    pub fn fuzzy_folded(query: &str, options: FuzzyOptions) -> Result<Pattern> {
        let fuzzy = Folded::new(options.build(&fold(query))?);
        let query = FuzzyQuery::new(query, options, true);
        Ok(Pattern::without_text(AnyAutomaton::FoldedFuzzy(
            fuzzy, query,
        )))
    }

    fn folded(hir: &Hir, automaton: Folded<Regex>) -> Pattern {
        // A folded prefix has many spellings, which only the automaton can find.
        let needle = clues::needle(hir, true).filter(|(prefix, _)| prefix.is_empty());
        Pattern {
            automaton: AnyAutomaton::Folded(Box::new(automaton)),
            clue: Clue::Folded(Box::new(clues::clue(hir, true))),
            prefix: Vec::new(),
            needle: needle.map(|(_, needle)| needle),
        }
    }
}

impl Dictionary {
    /// The terms that match `pattern`, in order. It uses an infix or a typo index, if there is one.
    pub fn matching(&self, pattern: &Pattern) -> PatternMatches<'_> {
        self.stream(..).matching(pattern)
    }
}

impl<'a> Stream<'a> {
    /// Of the terms that are left, those that match `pattern`, in ascending order.
    pub fn matching(self, pattern: &Pattern) -> PatternMatches<'a> {
        let dict = self.dict;
        let terms = match pattern.prefix.is_empty() {
            true => self,
            false => self.within(&dict.prefix(&pattern.prefix)),
        };
        let end = terms.ids().end;
        let candidates = dict.infix_candidates(&pattern.clue);
        PatternMatches {
            guide: Guide::new(candidates, pattern.needle.clone(), end),
            matches: match pattern.automaton.clone() {
                AnyAutomaton::None => AnyMatches::All(terms.search(AlwaysMatch)),
                AnyAutomaton::Plain(regex) => AnyMatches::Plain(terms.search(*regex)),
                #[cfg(feature = "fold")]
                AnyAutomaton::Folded(regex) => AnyMatches::Folded(terms.search(*regex)),
                AnyAutomaton::Fuzzy(fuzzy, query) => AnyMatches::Fuzzy(query.search(terms, fuzzy)),
                #[cfg(feature = "fold")]
                AnyAutomaton::FoldedFuzzy(fuzzy, query) => {
                    AnyMatches::FoldedFuzzy(query.search(terms, fuzzy))
                }
            },
        }
    }
}

/// The terms that match a [`Pattern`], with their IDs. It lends them, as a [`Stream`] does.
#[must_use = "a stream reads nothing until it is asked"]
pub struct PatternMatches<'a> {
    guide: Guide<'a>,
    matches: AnyMatches<'a>,
}

#[allow(clippy::large_enum_variant, reason = "a search has only one")]
enum AnyMatches<'a> {
    All(Matches<'a, AlwaysMatch>),
    Plain(Matches<'a, Regex>),
    #[cfg(feature = "fold")]
    Folded(Matches<'a, Folded<Regex>>),
    Fuzzy(FuzzyMatches<'a, Fuzzy>),
    #[cfg(feature = "fold")]
    FoldedFuzzy(FuzzyMatches<'a, Folded<Fuzzy>>),
}

impl PatternMatches<'_> {
    /// The next match and its ID.
    #[expect(clippy::should_implement_trait, reason = "it lends")]
    pub fn next(&mut self) -> Option<(u64, &[u8])> {
        match &mut self.matches {
            AnyMatches::All(matches) => self.guide.next(matches),
            AnyMatches::Plain(matches) => self.guide.next(matches),
            #[cfg(feature = "fold")]
            AnyMatches::Folded(matches) => self.guide.next(matches),
            AnyMatches::Fuzzy(matches) => matches.next(),
            #[cfg(feature = "fold")]
            AnyMatches::FoldedFuzzy(matches) => matches.next(),
        }
    }

    /// The number of matches that are left.
    pub fn count(mut self) -> u64 {
        std::iter::from_fn(|| self.next().map(|_| 1)).sum()
    }
}

impl Iterator for Iter<PatternMatches<'_>> {
    type Item = (u64, Vec<u8>);

    fn next(&mut self) -> Option<Self::Item> {
        self.0.next().map(|(id, term)| (id, term.to_vec()))
    }
}

impl IntoIterator for PatternMatches<'_> {
    type Item = (u64, Vec<u8>);
    type IntoIter = Iter<Self>;

    fn into_iter(self) -> Iter<Self> {
        Iter(self)
    }
}

impl fmt::Debug for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Pattern").finish_non_exhaustive()
    }
}

impl fmt::Debug for PatternMatches<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PatternMatches").finish_non_exhaustive()
    }
}
