//! Bytes under one Huffman table: all of a `huffman` block, and each column of a symbol table.

use crate::bits::{BitReader, BitWriter};
use crate::huffman::{
    Codeword, Decoder, canonical_codes, code_lengths, read_all_lengths, write_all_lengths,
};

/// Four codes of this length fit in one refill of a reader, and in one write.
const MAX_CODE_LEN: u8 = 14;

/// The best code for some bytes.
pub(super) struct ByteCode {
    counts: [u64; 256],
    lengths: Vec<u8>,
}

impl ByteCode {
    pub(super) fn new(data: &[u8]) -> Self {
        // With one set of counters, a run of equal bytes would wait on each increment.
        let mut lanes = [[0u32; 256]; 4];
        let (quads, rest) = data.as_chunks::<4>();
        let mut count = |bytes: &[u8]| {
            for (lane, &byte) in lanes.iter_mut().zip(bytes) {
                lane[usize::from(byte)] += 1;
            }
        };
        quads.iter().for_each(|quad| count(quad));
        count(rest);
        let counts = std::array::from_fn(|byte| lanes.iter().map(|lane| lane[byte] as u64).sum());
        let lengths = code_lengths(&counts, MAX_CODE_LEN);
        Self { counts, lengths }
    }

    /// The bytes that [`write`](Self::write) takes for the data that this code was made for.
    pub(super) fn coded_len(&self) -> usize {
        let mut table = BitWriter::default();
        self.write(&[], &mut table);
        let codes = self.counts.iter().zip(&self.lengths);
        let bits: u64 = codes.map(|(count, &len)| count * u64::from(len)).sum();
        (table.len() + bits).div_ceil(8) as usize
    }

    /// Writes the table, and then `data`.
    pub(super) fn write(&self, data: &[u8], writer: &mut BitWriter) {
        write_all_lengths(writer, &self.lengths);

        let codes = canonical_codes(&self.lengths).expect("the lengths are a Huffman tree's");
        let codes: [Codeword; 256] = std::array::from_fn(|byte| codes[byte]);
        let mut write = |bytes: &[u8]| {
            let (mut bits, mut len) = (0, 0);
            for code in bytes.iter().map(|&byte| codes[usize::from(byte)]) {
                bits |= u64::from(code.bits) << len;
                len += u32::from(code.len);
            }
            writer.write(bits, len);
        };
        let (quads, rest) = data.as_chunks::<4>();
        quads.iter().for_each(|quad| write(quad));
        write(rest);
    }
}

/// Reads a table, as the code length of every byte.
pub(super) fn read_code_lengths(reader: &mut BitReader) -> Option<[u8; 256]> {
    read_all_lengths(reader).filter(|lengths| lengths.iter().all(|&len| len <= MAX_CODE_LEN))
}

/// Reads a table, and then `len` bytes.
pub(super) fn read(reader: &mut BitReader, len: usize) -> Option<Vec<u8>> {
    let decoder = Decoder::new(&read_code_lengths(reader)?, 12)?;
    let mut data = vec![0; len];
    // A local copy stays in registers.
    let mut bits = *reader;
    let mut fill = |bytes: &mut [u8]| {
        bits.refill();
        bytes.fill_with(|| decoder.decode(&mut bits) as u8);
    };
    let (quads, rest) = data.as_chunks_mut::<4>();
    quads.iter_mut().for_each(|quad| fill(quad));
    fill(rest);
    *reader = bits;
    Some(data)
}
