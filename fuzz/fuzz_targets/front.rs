//! Runs every operation on damaged dictionaries of the front layout.
#![no_main]

mod reader;
mod seeds;

libfuzzer_sys::fuzz_target!(
    init: reader::seed("front", |dict| dict.layout() == dictc::Layout::Front),
    |data: &[u8]| reader::check(data)
);
