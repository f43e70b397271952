//! A column as it is stored.

use super::keys::Keys;
use super::texts::Texts;

/// A column of numbers or of text. It is no enum, so that reading a number needs no branch.
/// IDs must be below `len`.
#[derive(Clone, Copy)]
pub(super) struct Cells<'a> {
    /// For a column of text, only its `len` is set.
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
