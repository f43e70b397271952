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
        #[cfg(target_arch = "x86_64")]
        if let Some(mut cpu) = x86::Bmi2::detect() {
            cpu.has_slow_pdep ^= true;
            assert_eq!(cpu.select_in_word(word, rank), expected);
        }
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
    fn check<const N: usize>(rng: &mut fastrand::Rng) {
        for at in 0..=N {
            let a: [u8; N] = std::array::from_fn(|_| rng.u8(..));
            let mut b = a;
            for place in (at..N).filter(|&place| place == at || rng.u8(..8) == 0) {
                b[place] ^= 1 << (place % 8);
            }
            for limit in [0, 1, 15, 16, 20, 64, 255] {
                let expected = at.min(limit.into());
                assert_eq!(Portable.common_prefix(&a, &b, limit), expected);
                assert_eq!(dispatch!(|cpu| cpu.common_prefix(&a, &b, limit)), expected);
            }
        }
    }
    let mut rng = fastrand::Rng::with_seed(3);
    check::<16>(&mut rng);
    check::<64>(&mut rng);
}

#[test]
fn both_paths_keep_low_bits_like_a_scan() {
    let mut rng = fastrand::Rng::with_seed(4);
    for count in 0..=u8::MAX {
        let word = rng.u64(..);
        let expected: u64 = (0..count.min(64)).map(|at| word & 1 << at).sum();
        assert_eq!(Portable.low_bits(word, count), expected);
        assert_eq!(dispatch!(|cpu| cpu.low_bits(word, count)), expected);
    }
}

#[test]
fn both_paths_unpack_digits_like_a_long_multiplication() {
    let mut rng = fastrand::Rng::with_seed(5);
    for _ in 0..500 {
        let (word, bits, bytes) = (rng.u64(..), rng.u32(1..=4), rng.u128(..).to_le_bytes());
        let mut fraction = u128::from(word);
        let expected = [(); 16].map(|()| {
            fraction = fraction % (1 << 64) * 2u128.pow(bits);
            bytes[(fraction >> 64) as usize]
        });
        assert_eq!(Portable.unpack_digits(word, bits, &bytes), expected);
        assert_eq!(
            dispatch!(|cpu| cpu.unpack_digits(word, bits, &bytes)),
            expected
        );
    }
}

/// Or the tests above would try the portable path twice.
#[cfg(all(target_arch = "aarch64", target_os = "linux", target_endian = "little"))]
#[test]
fn aarch64_takes_neon() {
    let name = dispatch!(|cpu| std::any::type_name_of_val(&cpu));
    assert_eq!(name, std::any::type_name::<neon::Neon>());
}
