//! Letting `?` match one character where folding leaves it in parts: 한 as three jamo, が as two.
//!
//! The automaton of such a wildcard is shown a [`JOINT`] before each part that composes with those
//! before it. `?` takes a character with all that is joined to it, and text passes over joints.

use std::ops::RangeInclusive;

use regex_syntax::hir::{Dot, Hir, Repetition};
use unicode_normalization::char::{compose, is_combining_mark};

use super::fold;
use crate::error::Result;
use crate::search::pattern::parse_wildcard_with;

/// A byte that UTF-8 never has.
pub(super) const JOINT: u8 = 0xC0;

/// The folded text's last character so far, with its parts composed.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Composed(char);

impl Composed {
    /// Takes the next folded character, and returns whether it joins the last.
    #[inline]
    pub(super) fn push(&mut self, c: char) -> bool {
        let joined = may_join(c).then(|| compose(self.0, c)).flatten();
        self.0 = joined.unwrap_or(c);
        joined.is_some()
    }
}

#[inline]
fn may_join(c: char) -> bool {
    const VOWEL_AND_FINAL_JAMO: RangeInclusive<char> = '\u{1161}'..='\u{11C2}';
    !c.is_ascii() && (VOWEL_AND_FINAL_JAMO.contains(&c) || is_combining_mark(c))
}

/// A wildcard for folded text with joints.
pub(super) fn parse_wildcard(pattern: &str) -> Result<Hir> {
    let up_to = |max, sub| {
        Hir::repetition(Repetition {
            min: 0,
            max,
            greedy: true,
            sub: Box::new(sub),
        })
    };
    let (joint, any) = (|| Hir::literal([JOINT]), || Hir::dot(Dot::AnyChar));
    let text = |text: &str| {
        let mut items = Vec::new();
        for c in fold(text).chars() {
            items.extend(may_join(c).then(|| up_to(Some(1), joint())));
            items.push(Hir::literal(c.to_string().into_bytes()));
        }
        Hir::concat(items)
    };
    let joined = up_to(None, Hir::concat(vec![joint(), any()]));
    // `*` never ends in a joint, which would leave half a character to a `?` after it.
    let bytes = up_to(None, Hir::dot(Dot::AnyByte));
    let run = Hir::concat(vec![bytes, Hir::dot(Dot::AnyByteExcept(JOINT))]);
    parse_wildcard_with(
        pattern,
        text,
        &up_to(Some(1), run),
        &Hir::concat(vec![any(), joined]),
    )
}
