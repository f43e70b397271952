//! The readers' fuzz targets, on a fixed set of damaged files.

mod harness;
mod samples;

use std::panic::catch_unwind;

use fastrand::Rng;
use harness::CHECKS;

#[test]
fn damaged_dictionaries_never_panic_and_verify_means_consistent() {
    for (index, sample) in samples::all().iter().enumerate() {
        dictc::Dictionary::from_bytes(sample.clone())
            .unwrap()
            .verify()
            .unwrap();
        harness::check(sample, &CHECKS);
        for seed in 0..40 {
            let outcome = catch_unwind(|| {
                harness::check(&damage(sample, &mut Rng::with_seed(seed)), &CHECKS)
            });
            assert!(outcome.is_ok(), "sample {index}, seed {seed}");
        }
    }
}

fn damage(sample: &[u8], rng: &mut Rng) -> Vec<u8> {
    let mut bytes = sample.to_vec();
    for _ in 0..rng.usize(1..=2) {
        let start = rng.usize(..bytes.len());
        let end = bytes.len().min(start + rng.usize(1..=8));
        match rng.u8(..4) {
            0 => bytes[start..end].fill(0),
            1 => bytes[start..end].fill(0xff),
            _ => bytes[start] ^= 1 << rng.u8(..8),
        }
    }
    bytes
}
