//! Runs every operation on damaged dictionaries with a typo index.
#![no_main]

mod reader;
mod seeds;

libfuzzer_sys::fuzz_target!(
    init: reader::seed("typo", |dict| dict.has_typo_index()),
    |data: &[u8]| reader::check(data)
);
