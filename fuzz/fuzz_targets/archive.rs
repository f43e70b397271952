//! Lists, searches and unpacks damaged archives, with their checksums repaired.
#![no_main]

#[path = "../../tests/archive/harness.rs"]
mod harness;
mod seeds;

libfuzzer_sys::fuzz_target!(init: seeds::write("archive", harness::samples()), |data: &[u8]| {
    harness::check(data);
});
