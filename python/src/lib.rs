//! `dictc._native`: the library's calls, with Python's types. The package in `dictc/` wraps it.

mod batch;
mod build;
mod convert;
mod dictionary;
mod error;
mod interrupt;
mod search;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::batch::{arrow::ArrowTerms, ids::read_ids, texts::Texts};
    #[pymodule_export]
    use crate::build::{Options, Sorter, encode, merge};
    #[pymodule_export]
    use crate::dictionary::Dictionary;
    #[pymodule_export]
    use crate::search::TermIterator;

    #[pymodule_export]
    #[expect(non_upper_case_globals, reason = "Python's name")]
    const __version__: &str = env!("CARGO_PKG_VERSION");
}
