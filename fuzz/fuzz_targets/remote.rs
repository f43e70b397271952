//! Reads damaged dictionaries by byte ranges, with every checksum put right.
#![no_main]

#[path = "../../tests/remote/harness.rs"]
mod harness;
#[path = "../../tests/remote/samples.rs"]
mod samples;
mod seeds;
#[path = "../../tests/remote/store.rs"]
mod store;

/// An input asks for few of the terms, which its first byte picks, so that many inputs are tried.
const STRIDE: usize = 64;

fn seeds() -> Vec<Vec<u8>> {
    Vec::from_iter((0..3).map(|sample| vec![sample; 1 + harness::EDIT_LEN]))
}

libfuzzer_sys::fuzz_target!(init: seeds::write("remote", seeds()), |data: &[u8]| {
    // The third sample has a deep index, and is slow to open, so most of its inputs are passed over.
    let is_deep = data.first().is_some_and(|pick| pick % 3 == 2);
    if !is_deep || xxhash_rust::xxh3::xxh3_64(data) % 8 == 0 {
        harness::check(data, STRIDE);
    }
});
