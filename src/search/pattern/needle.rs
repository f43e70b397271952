//! Looking for a piece of text in one sorted term after another.

use memchr::memmem::Finder;

/// From this length on, a vector search beats a loop over the bytes.
const LONG: usize = 24;

/// Text that every match has. It remembers where it was in the last term, so a term costs only the
/// bytes that it does not share with that one.
#[derive(Clone)]
pub(super) struct Needle {
    finder: Finder<'static>,
    last_byte: u8,
    /// Whether it ignores ASCII case, and takes any other character as a hit.
    is_loose: bool,
    /// Where its first hit in the last term ends.
    hit_end: Option<usize>,
}

impl Needle {
    /// `None` for the empty text, which rules nothing out.
    pub(super) fn new(text: &[u8], is_loose: bool) -> Option<Self> {
        Some(Self {
            finder: Finder::new(text).into_owned(),
            last_byte: *text.last()?,
            is_loose,
            hit_end: None,
        })
    }

    /// Whether it is in `term`, whose first `shared` bytes are as in the last.
    #[inline(always)]
    pub(super) fn is_in(&mut self, term: &[u8], shared: usize) -> bool {
        if self.hit_end.is_none_or(|end| end > shared) {
            self.hit_end = self.first_end_after(term, shared);
        }
        self.hit_end.is_some()
    }

    #[inline(always)]
    fn first_end_after(&self, term: &[u8], shared: usize) -> Option<usize> {
        let text = self.finder.needle();
        let mut ends = term.get(shared..)?.iter().zip(shared + 1..);
        let hit = if self.is_loose {
            ends.find(|&(&byte, end)| {
                !byte.is_ascii()
                    || byte | 0x20 == self.last_byte | 0x20
                        && term[end.saturating_sub(text.len())..end].eq_ignore_ascii_case(text)
            })
        } else if term.len() - shared < LONG {
            let ends_at = |end: usize| {
                end >= text.len()
                    && text
                        .iter()
                        .zip(&term[end - text.len()..])
                        .all(|(a, b)| a == b)
            };
            ends.find(|&(&byte, end)| byte == self.last_byte && ends_at(end))
        } else {
            let start = (shared + 1).saturating_sub(text.len());
            return Some(start + self.finder.find(&term[start..])? + text.len());
        };
        hit.map(|(_, end)| end)
    }
}
