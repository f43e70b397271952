use super::*;

#[test]
fn both_paths_select_like_a_scan() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..2000 {
        let (word, rank) = (rng.u64(..) & rng.u64(..), rng.u32(..32));
        let mut ones = (0..64).filter(|at| word >> at & 1 == 1);
        let expected = ones.nth(rank as usize).unwrap_or(64);
        assert_eq!(Portable.select_in_word(word, rank), expected);
        assert_eq!(dispatch!(|cpu| cpu.select_in_word(word, rank)), expected);
    }
}

#[test]
fn both_paths_count_words_like_a_scan() {
    let mut rng = fastrand::Rng::with_seed(9);
    for _ in 0..500 {
        let words: [u64; 8] = std::array::from_fn(|_| rng.u64(..));
        let bytes = words.map(u64::to_le_bytes);
        let (bytes, bound) = (
            bytes.as_flattened().try_into().unwrap(),
            words[rng.usize(..8)],
        );
        let expected = words.iter().filter(|&&word| word < bound).count();
        assert_eq!(Portable.count_below(bytes, bound), expected);
        assert_eq!(dispatch!(|cpu| cpu.count_below(bytes, bound)), expected);
    }
}

#[test]
fn both_paths_find_equal_bytes_like_a_scan() {
    let mut rng = fastrand::Rng::with_seed(10);
    for _ in 0..500 {
        let bytes: [u8; 32] = std::array::from_fn(|_| rng.u8(..) & 0x81);
        let byte = rng.u8(..) & 0x81;
        let expected: u32 = (0..32).map(|at| u32::from(bytes[at] == byte) << at).sum();
        assert_eq!(Portable.equal_bytes(&bytes, byte), expected);
        assert_eq!(dispatch!(|cpu| cpu.equal_bytes(&bytes, byte)), expected);
        let half: &[u8; 16] = bytes.first_chunk().unwrap();
        assert_eq!(Portable.equal_bytes(half, byte), expected & 0xFFFF);
        assert_eq!(
            dispatch!(|cpu| cpu.equal_bytes(half, byte)),
            expected & 0xFFFF
        );
    }
}

#[test]
fn both_paths_count_small_numbers_like_a_scan() {
    let mut rng = fastrand::Rng::with_seed(2);
    for _ in 0..500 {
        let halves: [u16; 16] = std::array::from_fn(|_| rng.u16(..) >> rng.u32(..12));
        let (len, bound) = (rng.u8(..20), halves[rng.usize(..16)]);
        let scan = |numbers: [u16; 16]| {
            numbers
                .iter()
                .take(len.into())
                .filter(|&&number| number <= bound)
                .count()
        };
        let (bytes, pairs) = (halves.map(|half| half as u8), halves.map(u16::to_le_bytes));
        let pairs: &[u8; 32] = pairs.as_flattened().try_into().unwrap();
        let expected = (scan(bytes.map(u16::from)), scan(halves));
        assert_eq!(
            (
                Portable.count_up_to(&bytes, len, bound),
                Portable.count_up_to(pairs, len, bound)
            ),
            expected
        );
        assert_eq!(
            dispatch!(|cpu| (
                cpu.count_up_to(&bytes, len, bound),
                cpu.count_up_to(pairs, len, bound)
            )),
            expected
        );
    }
}

#[test]
fn both_paths_find_the_first_difference() {
    for at in 0..=64 {
        let other = std::array::from_fn(|index| if index == at { 0x80 } else { 0 });
        for limit in [0, 1, 20, 64, 255] {
            let expected = at.min(limit.into());
            assert_eq!(Portable.common_prefix(&[0; 64], &other, limit), expected);
            assert_eq!(
                dispatch!(|cpu| cpu.common_prefix(&[0; 64], &other, limit)),
                expected
            );
        }
    }
}
