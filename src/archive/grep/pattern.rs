//! What to look for.

use std::ops::Range;

use regex_automata::Input;
use regex_automata::meta::Regex;
use regex_syntax::hir::{Dot, Hir, Repetition};

use crate::error::{Error, Result};

/// Text to find within a line, for [`Archive::grep`](crate::archive::Archive::grep).
///
/// ```
/// use dictc::archive::Pattern;
///
/// assert!(Pattern::wildcard("auto*ion").is_ok());
/// assert!(Pattern::literal("two\nlines").is_err());
/// ```
#[derive(Clone, Debug)]
pub struct Pattern(Regex);

impl Pattern {
    /// Exactly `text`.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidOptions`] if it is empty, has a newline or is longer than 65,535 bytes.
    pub fn literal(text: &str) -> Result<Self> {
        Self::new(text, Hir::literal(text.as_bytes()))
    }

    /// `pattern`, in which `?` is any one character and `*` the shortest run that leads to a match.
    /// Stars alone match each line that is not empty.
    ///
    /// # Errors
    ///
    /// As for [`literal`](Self::literal).
    pub fn wildcard(pattern: &str) -> Result<Self> {
        let any = || Hir::dot(Dot::AnyCharExceptCRLF);
        let run = |min, greedy| {
            let sub = Box::new(any());
            Hir::repetition(Repetition {
                min,
                max: None,
                greedy,
                sub,
            })
        };
        if pattern.chars().all(|character| character == '*') {
            return Self::new(pattern, run(1, true));
        }
        let parts = pattern.chars().map(|character| match character {
            '*' => run(0, false),
            '?' => any(),
            _ => Hir::literal(character.to_string().into_bytes()),
        });
        Self::new(pattern, Hir::concat(parts.collect()))
    }

    fn new(source: &str, hir: Hir) -> Result<Self> {
        let fault = if source.is_empty() {
            "is empty"
        } else if source.contains('\n') {
            "has a newline, and a match lies within one line"
        } else if source.len() <= crate::MAX_TERM_LEN
            && let Ok(regex) = Regex::builder().build_from_hir(&hir)
        {
            return Ok(Self(regex));
        } else {
            "is too long"
        };
        Err(Error::invalid_options(format!("the pattern {fault}")))
    }

    /// The occurrences in `text`, none of them empty.
    pub(super) fn find_all<'a>(&'a self, text: &'a str) -> impl Iterator<Item = Range<usize>> + 'a {
        self.0
            .find_iter(Input::new(text))
            .map(|found| found.range())
    }
}
