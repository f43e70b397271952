//! A reader that follows docs/format-archive.md a bit at a time, and shares no code with dictc.

use std::collections::HashMap;

use xxhash_rust::xxh3::xxh3_64_with_seed;

/// The tar stream in an archive that is not encrypted.
pub fn tar_stream(archive: &[u8]) -> Vec<u8> {
    let mut rest = archive.strip_prefix(b"\x89DPACK\r\n\x01\x00").unwrap();
    let (mut stream, mut checksum) = (Vec::new(), 0);
    loop {
        let number = |at: usize| u32::from_le_bytes(rest[at..at + 4].try_into().unwrap()) as usize;
        let (len, payload_len) = (number(1), number(5));
        let frame = rest.split_off(..9 + payload_len).unwrap();
        checksum = xxh3_64_with_seed(frame, checksum);
        assert_eq!(rest.split_off(..8).unwrap(), checksum.to_le_bytes());
        if len == 0 {
            assert!(rest.is_empty());
            return stream;
        }
        let mut bits = Bits {
            bytes: &frame[9..],
            at: 0,
        };
        stream.extend(match frame[0] {
            0 => bits.bytes.to_vec(),
            1 => bits.byte_run(len),
            _ => bits.multi_block(len),
        });
    }
}

/// Symbols by their code's length and value.
type Code = HashMap<(usize, usize), Vec<u8>>;

fn canonical(mut symbols: Vec<(usize, Vec<u8>)>) -> Code {
    symbols.sort_by_key(|symbol| symbol.0);
    let (mut next, mut previous_len) = (0, 0);
    let assign = |(len, symbol)| {
        let value = next << (len - previous_len);
        (next, previous_len) = (value + 1, len);
        ((len, value), symbol)
    };
    symbols.into_iter().map(assign).collect()
}

struct Bits<'a> {
    bytes: &'a [u8],
    at: usize,
}

impl Bits<'_> {
    fn bit(&mut self) -> usize {
        let bit = self.bytes[self.at / 8] >> (self.at % 8) & 1;
        self.at += 1;
        bit.into()
    }

    fn field(&mut self, width: usize) -> usize {
        (0..width).map(|place| self.bit() << place).sum()
    }

    fn golomb(&mut self, order: usize) -> usize {
        let width = order + (0..).take_while(|_| self.bit() == 0).count();
        (1 << width) + self.field(width) - (1 << order)
    }

    fn list(&mut self, count: usize) -> Vec<usize> {
        let order = self.field(4);
        (0..count).map(|_| self.golomb(order)).collect()
    }

    fn decode(&mut self, code: &Code, len: usize) -> Vec<u8> {
        let (mut out, mut read) = (Vec::new(), (0, 0));
        while out.len() < len {
            read = (read.0 + 1, read.1 << 1 | self.bit());
            if let Some(symbol) = code.get(&read) {
                out.extend(symbol);
                read = (0, 0);
            }
        }
        out
    }

    fn byte_run(&mut self, len: usize) -> Vec<u8> {
        let count = self.golomb(2);
        let longest = self.field(5);
        let (gaps, shortfalls) = (self.list(count), self.list(count));
        let mut next = 0;
        let symbols = gaps.into_iter().zip(shortfalls).map(|(gap, shortfall)| {
            next += gap + 1;
            (longest - shortfall, vec![(next - 1) as u8])
        });
        self.decode(&canonical(symbols.collect()), len)
    }

    fn multi_block(&mut self, len: usize) -> Vec<u8> {
        let count = self.field(16);
        let [lengths, shared, added] = [(); 3].map(|()| self.byte_run(count));
        let tails = self.byte_run(added.iter().map(|&n| usize::from(n)).sum());
        let (mut tails, mut symbol) = (tails.into_iter(), Vec::new());
        let symbols = (0..count).map(|at| {
            symbol.truncate(shared[at].into());
            symbol.extend(tails.by_ref().take(added[at].into()));
            (lengths[at].into(), symbol.clone())
        });
        self.decode(&canonical(symbols.collect()), len)
    }
}
