//! The one interface through which searches walk a layout.

/// Whether a cursor is on a term, or off one end.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Position {
    BeforeFirst,
    OnTerm,
    AfterLast,
}

/// A position among the terms, in order.
///
/// Each move returns whether the cursor is on a term. A new cursor is before
/// the first term, so that `advance` reaches it. Past the last term, `id` is
/// the number of terms, only `seek` and `seek_id` move, and `term` means nothing.
/// Even on damaged bytes, a successful `advance`, or `advance_to` a greater key, raises `id`.
pub(crate) trait TermCursor {
    /// Moves to the term with this ID.
    fn seek_id(&mut self, id: u64) -> bool;

    /// Moves to the first term at or after `key`.
    fn seek(&mut self, key: &[u8]) -> bool;

    /// Moves to the next term.
    fn advance(&mut self) -> bool;

    /// Like `advance`, but may pass over the terms under any prefix that `is_wanted` refuses,
    /// which a trie can do without decoding them. Not for a cursor that has moved backwards.
    ///
    /// `is_wanted` gets a prefix, and how many bytes are known to be as in the last one or the last
    /// term. Its last call is for the term reached, and that answer is returned; `None` at the end.
    #[inline]
    fn advance_pruning(&mut self, mut is_wanted: impl FnMut(&[u8], usize) -> bool) -> Option<bool> {
        self.advance()
            .then(|| is_wanted(self.term(), self.shared()))
    }

    /// Advances to the first term that `is_wanted`, or that has the ID `stop` or a greater, about
    /// which it does not ask. `is_wanted` gets each term, and what `shared` would be there.
    #[inline]
    fn advance_until(
        &mut self,
        stop: u64,
        mut is_wanted: impl FnMut(&[u8], usize) -> bool,
    ) -> bool {
        while self.advance() {
            if self.id() >= stop || is_wanted(self.term(), self.shared()) {
                return true;
            }
        }
        false
    }

    /// Like `seek`, but never backwards. Cheap when the target is near.
    fn advance_to(&mut self, key: &[u8]) -> bool;

    /// Moves on, at most to the first term at or after a key: the first `depth` bytes of the current
    /// term, and then `byte`, which is greater than its next. `key` is room for that key.
    ///
    /// If many terms start with that key, the cursor may first have `extend` append to it what the
    /// least wanted string goes on with. One move then does the work of several.
    fn advance_towards(
        &mut self,
        depth: usize,
        byte: u8,
        key: &mut Vec<u8>,
        _extend: impl FnOnce(&mut Vec<u8>),
    ) -> bool {
        sibling(self.term(), depth, byte, key);
        self.advance_to(key)
    }

    /// The ID of the current term.
    fn id(&self) -> u64;

    /// The current term.
    fn term(&self) -> &[u8];

    /// How many leading bytes the last move is known to have left as they were; at most
    /// the length of either term. The two may have more in common.
    fn shared(&self) -> usize;
}

/// Puts the first `depth` bytes of `term`, and then `byte`, in `key`.
#[inline]
pub(super) fn sibling(term: &[u8], depth: usize, byte: u8, key: &mut Vec<u8>) {
    key.clear();
    key.extend_from_slice(&term[..depth.min(term.len())]);
    key.push(byte);
}
