//! The terms that a text starts with, byte for byte.
//!
//! ```text
//! key = the first token
//! loop:
//!     seek key; if it is a term, report it
//!     unless some term goes on with the text's next byte or a lesser one, stop
//!     key += the next token
//! ```
//!
//! Two things spare most of the seeks. A few words make up most of any text, so a [`Memo`] keeps the
//! answers for short keys. But pairs of words, or of Chinese characters, are many, and few of them
//! start a term. So once a key has led to some seeks, the terms under it are read into a filter,
//! which from then on turns its hopeless continuations away.

use super::memo::{Answer, Children, Key, Memo};
use super::tokens::{Starved, Text};
use super::{Hit, Matcher, cursors};
use crate::MAX_TERM_LEN;
use crate::bits::common_prefix;
use crate::layout::cursor::TermCursor;
use crate::layout::reader::AnyCursor;
use crate::search::Parts;
use crate::search::prefixes::next_prefix_len;

/// The terms under a key are counted once it has led to this many seeks.
const MISSES_BEFORE_COUNT: u16 = 3;
/// They are read once there are at most this many for each seek. A seek costs as much as reading
/// eight, but a key that has led to some will lead to more.
const TERMS_PER_MISS: u64 = 16;

pub(super) struct Exact<'a> {
    parts: &'a dyn Parts,
    cursors: Vec<AnyCursor<'a>>,
    /// Whether the cursors are just past a shorter key from the same start.
    are_near: bool,
    memo: &'a mut Memo,
}

impl<'a> Exact<'a> {
    pub(super) fn new(parts: &'a dyn Parts, memo: &'a mut Memo) -> Self {
        Self {
            parts,
            cursors: cursors(parts),
            are_near: false,
            memo,
        }
    }

    /// The answer for the first `len` bytes of `text`, and the least longer length that may be a term.
    fn seek(&mut self, text: &[u8], len: usize) -> (Answer, Option<usize>) {
        let (key, mut answer, mut next_len) = (&text[..len], Answer::default(), None);
        for (part, cursor) in self.cursors.iter_mut().enumerate() {
            let mut is_on_term = match self.are_near {
                true => cursor.advance_to(key),
                false => cursor.seek(key),
            };
            if is_on_term && cursor.term() == key {
                if let Some(id) = self.parts.id_of(part, cursor.id()) {
                    (answer.id, answer.is_term) = (id, true);
                }
                is_on_term = cursor.advance();
            }
            let term = if is_on_term { cursor.term() } else { &[] };
            let shared = common_prefix(term, text);
            if let Some(&byte) = term.get(len).filter(|_| shared >= len) {
                answer.next_byte = Some(answer.next_byte.map_or(byte, |least| least.min(byte)));
                // More of the text may be on its way.
                let if_open = (shared == text.len()).then_some(shared + 1);
                let ours = next_prefix_len(term, text, shared).or(if_open);
                next_len = next_len.into_iter().chain(ours).min();
            }
        }
        self.are_near = true;
        (answer, next_len)
    }

    /// Seeks a short key that the memo lacks. Without its last token it has `parent_len` bytes.
    #[inline(never)]
    fn learn(&mut self, text: Text, len: usize, parent_len: usize) -> Answer {
        if parent_len > 0 {
            self.note_miss(text, parent_len);
        }
        let (answer, _) = self.seek(text.bytes, len);
        self.memo.insert(Key::new(text.bytes, len), answer);
        answer
    }

    /// Counts a seek for a child of the first `len` bytes of `text`.
    fn note_miss(&mut self, text: Text, len: usize) {
        let Some(parent) = self.memo.get(Key::new(text.bytes, len)) else {
            return;
        };
        parent.misses = parent.misses.saturating_add(1);
        if parent.children == Children::Unknown && parent.misses >= MISSES_BEFORE_COUNT {
            let counts = (0..self.parts.count())
                .map(|part| self.parts.dictionary(part).prefix(&text.bytes[..len]).len());
            let misses = counts.fold(0, u64::saturating_add) / TERMS_PER_MISS;
            parent.children = Children::Due(misses.try_into().unwrap_or(u16::MAX));
        }
        if matches!(parent.children, Children::Due(misses) if parent.misses > misses) {
            parent.children = Children::Filtered;
            self.read_children(text, len);
        }
    }

    /// Adds the children of the first `len` bytes of `text` to the filter.
    fn read_children(&mut self, text: Text, len: usize) {
        let key = &text.bytes[..len];
        self.are_near = false;
        for cursor in &mut self.cursors {
            let mut is_under = cursor.seek(key) && cursor.term().starts_with(key);
            while is_under {
                let term = Text {
                    bytes: cursor.term(),
                    is_last: true,
                    ..text
                };
                let child_len = len + term.after(len).token_len().unwrap_or(0);
                if child_len <= Key::MAX_LEN {
                    self.memo.add_to_filter(Key::new(term.bytes, child_len));
                }
                is_under =
                    cursor.advance() && (cursor.shared() >= len || cursor.term().starts_with(key));
            }
        }
    }

    #[inline(never)]
    fn learn_first_byte(&mut self, byte: u8) -> bool {
        let is_first =
            |cursor: &mut AnyCursor| cursor.seek(&[byte]) && cursor.term().starts_with(&[byte]);
        *self.memo.first_bytes[usize::from(byte)].insert(self.cursors.iter_mut().any(is_first))
    }

    /// Adds the matches from the key of `len` bytes on, as long as the memo can hold their keys.
    #[inline(always)]
    fn find_short(
        &mut self,
        text: Text,
        mut len: usize,
        hits: &mut Vec<Hit>,
    ) -> Result<(), Starved> {
        let (mut parent_len, mut is_filtered) = (0, false);
        while len <= Key::MAX_LEN {
            let key = Key::new(text.bytes, len);
            if is_filtered && !self.memo.passes_filter(key) {
                return Ok(());
            }
            let answer = match self.memo.get(key) {
                Some(answer) => *answer,
                None => self.learn(text, len, parent_len),
            };
            if answer.is_term {
                hits.push(Hit { len, id: answer.id });
            }
            let byte = text.bytes.get(len).copied().unwrap_or(u8::MAX);
            if answer.next_byte.is_none_or(|least| least > byte) {
                return Ok(());
            }
            (parent_len, is_filtered) = (len, answer.children == Children::Filtered);
            len += match text.after(len).token_len_up_to(MAX_TERM_LEN)? {
                0 => return Ok(()),
                more => more,
            };
        }
        self.find_long(text, len, hits)
    }

    /// Adds the rest. Each seek leaps over the tokens that the term found has in common with the text.
    #[inline(never)]
    fn find_long(
        &mut self,
        text: Text,
        mut len: usize,
        hits: &mut Vec<Hit>,
    ) -> Result<(), Starved> {
        while len <= MAX_TERM_LEN {
            let (answer, next_len) = self.seek(text.bytes, len);
            if answer.is_term {
                hits.push(Hit { len, id: answer.id });
            }
            let Some(next_len) = next_len else {
                break;
            };
            while len < next_len {
                len += match text.after(len).token_len_up_to(MAX_TERM_LEN)? {
                    0 => return Ok(()),
                    more => more,
                };
            }
        }
        Ok(())
    }
}

impl Matcher for Exact<'_> {
    #[inline(always)]
    fn may_start_with(&mut self, byte: u8) -> bool {
        self.memo.first_bytes[usize::from(byte)].unwrap_or_else(|| self.learn_first_byte(byte))
    }

    #[inline(always)]
    fn find(&mut self, text: Text, hits: &mut Vec<Hit>) -> Result<Option<usize>, Starved> {
        let len = text.token_len_up_to(MAX_TERM_LEN)?;
        self.are_near = false;
        self.find_short(text, len, hits)?;
        Ok(Some(len).filter(|&len| len <= MAX_TERM_LEN))
    }

    #[inline(always)]
    fn term<'a>(&'a self, hit: Hit, text: &'a [u8]) -> &'a [u8] {
        &text[..hit.len]
    }
}
