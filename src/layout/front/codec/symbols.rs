//! What Huffman-coded edits are made of.
//!
//! An edit is spelled in *tokens*: a cut, its bytes, and an end mark. A cut
//! either drops some bytes or keeps some, whichever varies less. A *symbol* is
//! a stretch of tokens with a code of its own, up to a whole edit.

use super::piece::{Edit, PIECE_LEN};
use crate::bits::{BitReader, BitWriter};
use crate::huffman::{
    Decoder, canonical_codes, code_lengths, printable, read_all_lengths, write_all_lengths,
};

/// Tokens below this are bytes.
pub(super) const END: u16 = 256;
pub(super) const DROP: u16 = 257;
pub(super) const KEEP: u16 = DROP + 256;
pub(super) const ALPHABET: usize = KEEP as usize + 256;
/// The most that one token can cut.
pub(super) const MAX_CUT: usize = 255;
const MAX_SYMBOLS: usize = 1 << 15;

/// How edits say where they cut.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cut {
    Drop,
    Keep,
}

impl Cut {
    /// Whether `edit` is spelled by what it keeps.
    #[inline]
    pub(super) fn keeps(self, edit: &Edit) -> bool {
        self == Self::Keep && edit.keep <= MAX_CUT
    }
}

/// Spells `edit` in `tokens`, and gives `emit` each stretch that a symbol may span.
#[inline]
pub(super) fn spell(edit: &Edit, by: Cut, tokens: &mut Vec<u16>, mut emit: impl FnMut(&[u16])) {
    let mut cut = DROP + edit.drop.min(MAX_CUT) as u16;
    if by.keeps(edit) {
        cut = KEEP + edit.keep as u16;
    } else if edit.drop > MAX_CUT {
        emit(&[DROP + (edit.drop % MAX_CUT) as u16]);
        (1..edit.drop / MAX_CUT).for_each(|_| emit(&[cut]));
    }
    tokens.clear();
    tokens.push(cut);
    tokens.extend(edit.suffix.iter().map(|&byte| u16::from(byte)));
    tokens.push(END);
    emit(tokens);
}

/// A symbol's tokens, taken apart.
pub(super) struct Symbol<'a> {
    /// The cut's token; dropping nothing if it has none.
    pub(super) cut: u16,
    pub(super) text: &'a [u16],
    pub(super) ends: bool,
}

impl<'a> Symbol<'a> {
    /// `None` if the tokens are no stretch of an edit, or do not fit a piece.
    pub(super) fn new(tokens: &'a [u16]) -> Option<Self> {
        let (cut, rest) = match tokens.split_first()? {
            (&cut, rest) if cut >= DROP => (cut, rest),
            _ => (DROP, tokens),
        };
        let text = rest.strip_suffix(&[END]).unwrap_or(rest);
        let fits = text.len() <= PIECE_LEN && text.iter().all(|&token| token < END);
        fits.then_some(Self {
            cut,
            text,
            ends: text.len() < rest.len(),
        })
    }
}

/// A symbol for people, such as `drop 1 "ing" end`.
pub(super) fn describe(tokens: &[u16]) -> String {
    let words = tokens
        .chunk_by(|&a, &b| a < END && b < END)
        .map(|run| match run[0] {
            ..END => printable(&run.iter().map(|&byte| byte as u8).collect::<Vec<_>>()),
            END => "end".to_owned(),
            cut @ DROP..KEEP => format!("drop {}", cut - DROP),
            cut => format!("keep {}", cut - KEEP),
        });
    words.collect::<Vec<_>>().join(" ")
}

/// Stores sorted `symbols`, each as what it adds to the one before, in Huffman-coded tokens.
pub(super) fn write_symbols(writer: &mut BitWriter, symbols: &[Vec<u16>]) {
    // The lengths are coded as tokens too: first the number dropped, last the number added.
    let mut stream = Vec::new();
    let mut before: &[u16] = &[];
    for symbol in symbols {
        let kept = before
            .iter()
            .zip(symbol)
            .take_while(|(a, b)| a == b)
            .count();
        stream.push((
            0,
            ((before.len() - kept) * LENGTHS + symbol.len() - kept) as u16,
        ));
        stream.extend(symbol[kept..].iter().map(|&token| (1, token)));
        before = symbol;
    }
    writer.write_golomb(symbols.len() as u32, 8);
    let codes = [0, 1].map(|table| {
        let mut counts = [0; ALPHABET];
        stream
            .iter()
            .filter(|item| item.0 == table)
            .for_each(|item| counts[usize::from(item.1)] += 1);
        let lengths = code_lengths(&counts, 12);
        write_all_lengths(writer, &lengths);
        canonical_codes(&lengths).expect("Huffman lengths make a code")
    });
    stream
        .into_iter()
        .for_each(|(table, value)| codes[table][usize::from(value)].write(writer));
}

/// One more than the most tokens in a symbol.
const LENGTHS: usize = PIECE_LEN + 3;

/// Reads what [`write_symbols`] wrote; `None` if it is damaged.
pub(super) fn read_symbols(reader: &mut BitReader) -> Option<Vec<Vec<u16>>> {
    let count = Some(reader.read_golomb(8)? as usize).filter(|&count| count <= MAX_SYMBOLS)?;
    let mut read_decoder = || Decoder::new(&read_all_lengths::<ALPHABET>(reader)?, 8);
    let (lengths, tokens) = (read_decoder()?, read_decoder()?);
    let mut next = |decoder: &Decoder| {
        reader.refill();
        decoder.decode(reader)
    };
    let mut symbol = Vec::new();
    let symbols = (0..count).map(|_| {
        let both = usize::from(next(&lengths));
        symbol.truncate(symbol.len().checked_sub(both / LENGTHS)?);
        symbol.extend((0..both % LENGTHS).map(|_| next(&tokens)));
        Symbol::new(&symbol).map(|_| symbol.clone())
    });
    symbols.collect()
}
