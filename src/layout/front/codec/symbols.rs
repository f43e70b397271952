//! What Huffman-coded edits are made of.
//!
//! An edit is made of *tokens*: a cut, its bytes or packed fields, and an end mark. A cut either
//! drops some bytes or keeps some. A *symbol* is a stretch of tokens with a code of its own, up to
//! a whole edit.

use super::alphabet::FIELD_LEN;
use super::piece::PIECE_LEN;

/// Tokens below this are bytes.
pub(crate) const END: u16 = 256;
pub(crate) const DROP: u16 = 257;
pub(crate) const KEEP: u16 = DROP + 256;
/// Tokens from here on are fields, which join nothing but an end.
pub(crate) const FIELD: u16 = KEEP + 256;
/// The most that one token can cut.
pub(crate) const MAX_CUT: usize = 255;

/// The token for a field of `len` digits.
pub(crate) fn field_token(alphabet: usize, len: usize) -> u16 {
    FIELD + (alphabet * FIELD_LEN + len - 1) as u16
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Action {
    Append,
    Drop,
    Keep,
    /// Appends the digits of this alphabet that follow the code.
    Unpack(u8),
}

/// All that a decoder must know of a symbol in order to pass it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Kind {
    pub(crate) action: Action,
    /// The bytes that it appends.
    pub(crate) len: u8,
    pub(crate) ends: bool,
}

impl Kind {
    /// `None` if the tokens are no stretch of an edit, or do not fit a piece.
    pub(crate) fn of(tokens: &[u16]) -> Option<Self> {
        let body = tokens.strip_suffix(&[END]).unwrap_or(tokens);
        let ends = body.len() < tokens.len();
        let (action, text) = match (*tokens.first()?, body) {
            (field @ FIELD.., [_]) => {
                let field = usize::from(field - FIELD);
                let (action, len) = (
                    Action::Unpack((field / FIELD_LEN) as u8),
                    (field % FIELD_LEN + 1) as u8,
                );
                return Some(Self { action, len, ends });
            }
            (KEEP..FIELD, [_, text @ ..]) => (Action::Keep, text),
            (DROP..KEEP, [_, text @ ..]) => (Action::Drop, text),
            (_, text) => (Action::Append, text),
        };
        let fits = text.len() <= PIECE_LEN && text.iter().all(|&token| token < END);
        fits.then_some(Self {
            action,
            len: text.len() as u8,
            ends,
        })
    }

    pub(crate) fn cuts(self) -> bool {
        matches!(self.action, Action::Drop | Action::Keep)
    }

    /// The bytes in the [`record`] of such a symbol.
    pub(crate) fn record_len(self) -> usize {
        match self.action {
            Action::Unpack(_) => 0,
            _ => 1 + usize::from(self.len),
        }
    }
}

/// What tells a symbol from others of its kind: the size of its cut, and its text. A field has none.
pub(crate) fn record(tokens: &[u16]) -> impl Iterator<Item = u8> {
    let cut = (tokens[0] < FIELD).then(|| tokens[0].saturating_sub(DROP) as u8);
    cut.into_iter()
        .chain(tokens.iter().filter_map(|&token| u8::try_from(token).ok()))
}
