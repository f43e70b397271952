//! The C interface of dictc: a thin layer over its public API.
//!
//! cbindgen makes `include/dictc.h` from this source, in the order of the modules below, so the doc
//! comments of public items are written for C programmers. Each function does its work inside
//! `status::guard`, and checks its pointers with `arguments`.

#![allow(non_camel_case_types, reason = "the names are those of the header")]
#![allow(
    unsafe_op_in_unsafe_fn,
    clippy::missing_safety_doc,
    reason = "all functions rely on one contract for pointers, which heads the header"
)]

mod arguments;
mod status;

mod dictionary;
mod lookup;

mod cursor;
mod suggest;

mod column;
mod options;

mod builder;
mod lexicon;

/// The library's version, such as "0.1.1". It is never freed.
#[unsafe(no_mangle)]
pub extern "C" fn dictc_version() -> *const std::ffi::c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
