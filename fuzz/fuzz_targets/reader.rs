//! What the targets that damage dictionaries share.

#[path = "../../tests/fuzzing/harness.rs"]
mod harness;
#[path = "../../tests/fuzzing/samples.rs"]
mod samples;

use dictc::Dictionary;
use harness::CHECKS;

/// The most bytes that one mutation sees: a few fields, or a short header.
const WINDOW: usize = 16;

/// Gives `target` the samples that it `wants`.
pub fn seed(target: &str, wants: fn(&Dictionary) -> bool) {
    let mut samples = samples::all();
    samples.retain(|sample| wants(&Dictionary::from_bytes(sample.clone()).unwrap()));
    crate::seeds::write(target, samples);
}

/// Runs the one check that the last byte picks. That byte is in the checksum, which is made anew.
pub fn check(data: &[u8]) {
    let pick = usize::from(data.last().copied().unwrap_or(0)) % CHECKS.len();
    harness::check(data, &CHECKS[pick..=pick]);
}

// A file whose bytes have shifted is refused at its trailer, so most mutations keep them in place.
libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], len: usize, max_len: usize, seed: u32| {
    let mut rng = fastrand::Rng::with_seed(seed.into());
    if len == 0 || rng.u8(..32) == 0 {
        return libfuzzer_sys::fuzzer_mutate(data, len, max_len);
    }
    let start = rng.usize(..len);
    let window = &mut data[start..len.min(start + rng.usize(1..=WINDOW))];
    libfuzzer_sys::fuzzer_mutate(window, window.len(), window.len());
    data[len - 1] = rng.u8(..);
    len
});
