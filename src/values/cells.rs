//! A column as it is stored.

use super::keys::Keys;
use super::texts::Texts;

/// Either kind, behind one type that needs no branch to read a number. IDs must be below `len`.
#[derive(Clone, Copy)]
pub(super) struct Cells<'a> {
    /// In a column of text, this has its length and nothing else.
    pub(super) keys: Keys<'a>,
    pub(super) texts: Option<Texts<'a>>,
}

impl<'a> Cells<'a> {
    #[inline]
    pub(super) fn len(&self) -> u64 {
        self.keys.len
    }

    #[inline]
    pub(super) fn text(&self, id: u64) -> &'a [u8] {
        (self.texts.and_then(|texts| texts.get(id))).unwrap_or_default()
    }
}
