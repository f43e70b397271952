//! Runs every operation on damaged dictionaries of the LOUDS layout.
#![no_main]

mod reader;
mod seeds;

libfuzzer_sys::fuzz_target!(
    init: reader::seed("louds", |dict| dict.layout() == dictc::Layout::Louds),
    |data: &[u8]| reader::check(data)
);
