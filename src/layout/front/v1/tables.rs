//! Reading format 1's symbols and tables, in which each symbol is a bucket of its own.

use crate::bits::BitReader;
use crate::huffman::{Decoder, read_all_lengths, read_lengths};
use crate::layout::front::codec::Tables;
use crate::layout::front::codec::symbols::{FIELD, Kind, record};
use crate::layout::front::codec::tables::{Bucket, ESCAPE, Entry, SHARED};

const MAX_SYMBOLS: u32 = 1 << 15;
/// One more than the most tokens in a symbol.
const LENGTHS: usize = 19;

/// `None` if the bytes are damaged.
pub(super) fn read(bytes: &[u8]) -> Option<Tables> {
    let reader = &mut BitReader::new(bytes, 0);
    let mut tables = read_symbols(reader)?;
    let symbols = tables.buckets.len();
    for _ in 0..SHARED {
        read_table(reader, symbols, &mut tables)?;
    }
    for symbol in 0..symbols {
        if reader.read(1) == 1 {
            tables.buckets[symbol].has_table = true;
            read_table(reader, symbols + 1, &mut tables)?;
        }
    }
    (reader.position().div_ceil(8) == bytes.len() as u64).then_some(tables)
}

/// Each symbol is stored as what it drops from the one before and adds to it, in Huffman codes.
fn read_symbols(reader: &mut BitReader) -> Option<Tables> {
    let count = reader
        .read_golomb(8)
        .filter(|&count| count <= MAX_SYMBOLS)?;
    let mut read_decoder = || Decoder::new(&read_all_lengths::<{ FIELD as usize }>(reader)?, 8);
    let (lengths, tokens) = (read_decoder()?, read_decoder()?);
    let mut next = |decoder: &Decoder| {
        reader.refill();
        decoder.decode(reader)
    };
    let (mut tables, mut symbol) = (Tables::default(), Vec::new());
    for _ in 0..count {
        let both = usize::from(next(&lengths));
        symbol.truncate(symbol.len().checked_sub(both / LENGTHS)?);
        symbol.extend((0..both % LENGTHS).map(|_| next(&tokens)));
        tables.buckets.push(Bucket {
            kind: Kind::of(&symbol)?,
            len: 1,
            has_table: false,
        });
        tables.records.extend(record(&symbol));
    }
    Some(tables)
}

/// The escape is the symbol after the last.
fn read_table(reader: &mut BitReader, alphabet: usize, tables: &mut Tables) -> Option<()> {
    let (width, escape) = (reader.read(4) as u8 + 1, tables.buckets.len() as u32);
    let entries = read_lengths(reader, alphabet)?
        .into_iter()
        .map(|(symbol, code_len)| {
            let bucket = if symbol == escape {
                ESCAPE
            } else {
                symbol as u16
            };
            Entry {
                code_len,
                bucket,
                index: 0,
            }
        });
    tables.add(width, entries);
    (!reader.overran()).then_some(())
}
