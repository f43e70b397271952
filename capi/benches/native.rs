//! The Rust side of `lookups.cpp`: loops that call the library as a Rust program does.

#![allow(clippy::missing_safety_doc, reason = "its one caller is beside it")]

use std::slice;

use dictc::Dictionary;

/// As `dictc_bytes`.
#[repr(C)]
pub struct Bytes(*const u8, usize);

impl Bytes {
    unsafe fn get(&self) -> &'static [u8] {
        unsafe { slice::from_raw_parts(self.0, self.1) }
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn native_open(file: Bytes) -> Option<Box<Dictionary>> {
    Dictionary::from_bytes(unsafe { file.get() })
        .ok()
        .map(Box::new)
}

#[unsafe(no_mangle)]
pub extern "C" fn native_close(_: Box<Dictionary>) {}

/// The number of hits.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn native_ids(dict: &Dictionary, terms: *const Bytes, count: usize) -> u64 {
    let terms = unsafe { slice::from_raw_parts(terms, count) };
    let ids = terms
        .iter()
        .filter_map(|term| dict.id(unsafe { term.get() }));
    ids.map(std::hint::black_box).count() as u64
}

/// The sum of the terms' lengths.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn native_terms(dict: &Dictionary, ids: *const u64, count: usize) -> u64 {
    let mut term = Vec::new();
    let len = |&id| {
        dict.term_into(id, &mut term);
        term.len() as u64
    };
    unsafe { slice::from_raw_parts(ids, count) }
        .iter()
        .map(len)
        .sum()
}
