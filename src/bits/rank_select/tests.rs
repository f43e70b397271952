//! Rank and select against those of sucds.

use sucds::bit_vectors::{Rank, Rank9Sel, Select};

use super::*;
use crate::bits::{BitArray, dispatch};

/// A file of one stray byte, the bits, their index and a checksum.
fn store(bits: &[bool]) -> (Vec<u8>, RankSelect, u64) {
    let len = bits.len() as u64;
    let mut array = BitArray::new(len);
    (0..)
        .zip(bits)
        .for_each(|(at, &bit)| array.set(at, bit.into()));
    let bytes = array.finish();
    let file = [
        &[0xFF],
        &bytes[..],
        &RankSelect::encode_index(&bytes, len),
        &[0xFF; 8],
    ]
    .concat();
    let ones = bits.iter().filter(|&&bit| bit).count() as u64;
    let ranges = [1..1 + bytes.len(), 1 + bytes.len()..file.len() - 8];
    let vector = RankSelect::open(&file, ranges, len, ones).unwrap();
    (file, vector, ones)
}

#[test]
fn agrees_with_sucds_on_every_cpu() {
    let mut random = fastrand::Rng::with_seed(2);
    for len in [0, 1, 63, 64, 255, 256, 257, 4096, 30_011] {
        for density in [[0.0; 2], [1.0; 2], [0.5; 2], [0.002, 0.998], [0.06, 0.8]] {
            let bits: Vec<bool> = (0..len)
                .map(|at| random.f64() < density[at / 7000 % 2])
                .collect();
            let oracle = Rank9Sel::from_bits(bits.iter().copied());
            let (file, vector, ones) = store(&bits);
            assert!(vector.is_consistent(&file, ones));

            for at in 0..=len {
                let (rank, expected) = (at as u64, oracle.rank1(at).unwrap() as u64);
                assert_eq!(vector.rank1(&file, rank), expected);
                assert_eq!(dispatch!(|_| vector.rank1(&file, rank)), expected);
                for (bit, expected) in [(false, oracle.select0(at)), (true, oracle.select1(at))] {
                    let Some(expected) = expected else { continue };
                    let portable = vector.select(Portable, &file, bit, rank);
                    let best = dispatch!(|cpu| vector.select(cpu, &file, bit, rank));
                    assert_eq!([portable, best], [expected as u64; 2]);
                    assert_eq!(vector.get(&file, expected as u64), bit);
                    assert_eq!(vector.rest_of_rank1(&file, expected as u64).1, bit);
                }
            }
        }
    }
}

#[test]
fn a_flipped_bit_is_inconsistent() {
    let mut random = fastrand::Rng::with_seed(3);
    let bits: Vec<bool> = (0..1500).map(|_| random.bool()).collect();
    let (mut file, vector, ones) = store(&bits);
    let in_ranks = vector.ranks.end() - 2;
    for byte in (1..=1500usize.div_ceil(8)).chain([in_ranks, file.len() - 10]) {
        file[byte] ^= 0x80;
        assert!(!vector.is_consistent(&file, ones), "byte {byte}");
        file[byte] ^= 0x80;
    }
}
