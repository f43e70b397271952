//! Opens, searches and compacts lexicons whose manifest, log and numberings have been edited.
#![no_main]

#[path = "../../tests/lexicon/harness.rs"]
mod harness;

libfuzzer_sys::fuzz_target!(|data: &[u8]| harness::check(data));
