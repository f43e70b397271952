//! Reads damaged dictionaries by byte ranges, with every checksum put right.
#![no_main]

#[path = "../../tests/remote/harness.rs"]
mod harness;
#[path = "../../tests/remote/samples.rs"]
mod samples;
mod seeds;
#[path = "../../tests/remote/store.rs"]
mod store;

fn seeds() -> Vec<Vec<u8>> {
    Vec::from_iter((0..3).map(|sample| vec![sample; 1 + harness::EDIT_LEN]))
}

libfuzzer_sys::fuzz_target!(init: seeds::write("remote", seeds()), |data: &[u8]| {
    harness::check(data);
});
