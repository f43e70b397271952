//! Runs every operation on damaged dictionaries with an infix index and a filter.
#![no_main]

mod reader;
mod seeds;

libfuzzer_sys::fuzz_target!(
    init: reader::seed("infix", |dict| dict.has_infix_index()),
    |data: &[u8]| reader::check(data)
);
