//! Runs every operation on damaged dictionaries, with the checksum out of the way.
#![no_main]

#[path = "../../tests/fuzzing/harness.rs"]
mod harness;
mod seeds;

libfuzzer_sys::fuzz_target!(init: seeds::write("reader", harness::samples()), |data: &[u8]| harness::check(data));
