//! The wavelet tree against the matrix of sucds.

use sucds::bit_vectors::Rank9Sel;
use sucds::char_sequences::WaveletMatrix;
use sucds::int_vectors::CompactVector;

use super::*;
use crate::bits::{Portable, dispatch};

fn check(items: &[usize], codes: &[(u32, u8)]) {
    let count = |symbol| items.iter().filter(|&&item| item == symbol).count() as u64;
    let symbols = (0..)
        .zip(codes)
        .map(|(symbol, &(code, code_len))| WaveletSymbol {
            count: count(symbol),
            code,
            code_len,
        });
    let mut writer = WaveletWriter::new(symbols.collect());
    items.iter().for_each(|&item| writer.push(item));
    let (size, parts) = writer.finish();
    let mut file = Vec::new();
    let ranges = parts.map(|part| {
        file.extend(&part);
        file.len() - part.len()..file.len()
    });
    file.extend([0xFF; 8]);
    let tree = Wavelet::open(&file, ranges, size).unwrap();
    assert!(tree.is_consistent(&file));

    let sequence =
        CompactVector::from_slice(&Vec::from_iter(items.iter().map(|&item| item as u64)));
    let oracle = WaveletMatrix::new(sequence, Rank9Sel::new).unwrap();
    let mut place = 0;
    for symbol in 0..codes.len() {
        for rank in 0..count(symbol) as usize {
            let index = oracle.select(rank, symbol as u64).unwrap() as u64;
            assert_eq!(tree.sort(&file, index), place);
            assert_eq!(tree.unsort(Portable, &file, symbol, place), index);
            assert_eq!(
                dispatch!(|cpu| tree.unsort(cpu, &file, symbol, place)),
                index
            );
            place += 1;
        }
    }
    assert_eq!(place, items.len() as u64);
}

#[test]
fn sorts_as_sucds_selects() {
    let mut random = fastrand::Rng::with_seed(4);
    let codes = [(0b011, 3), (0, 0), (0b0, 1), (0b111, 3), (0b01, 2)];
    for len in [1, 5, 3000] {
        let pick = |_| [0, 2, 2, 2, 2, 2, 2, 3, 4][random.usize(..9)];
        check(&(0..len).map(pick).collect::<Vec<_>>(), &codes);
    }
}

#[test]
fn one_symbol_takes_no_bits() {
    check(&[2; 100], &[(0, 0); 3]);
}
