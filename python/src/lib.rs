//! `dictc._native`: the library's calls, with Python's types. The package in `dictc/` wraps it.

mod batch;
mod build;
mod convert;
mod dictionary;
mod error;
mod info;
mod interrupt;
mod lexicon;
mod remote;
mod scan;
mod search;
mod several;
mod source;
mod suggest;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::batch::arrow::{export::ArrowTerms, table::ArrowTable};
    #[pymodule_export]
    use crate::batch::texts::{TextStream, Texts};
    #[pymodule_export]
    use crate::batch::{ids::read_ids, values::read_values};
    #[pymodule_export]
    use crate::build::{Options, Sorter, encode, merge};
    #[pymodule_export]
    use crate::dictionary::Dictionary;
    #[pymodule_export]
    use crate::lexicon::Lexicon;
    #[pymodule_export]
    use crate::remote::Remote;
    #[pymodule_export]
    use crate::scan::Scanner;
    #[pymodule_export]
    use crate::search::{TermIterator, fold};
    #[pymodule_export]
    use crate::several::Several;

    #[pymodule_export]
    #[expect(non_upper_case_globals, reason = "Python's name")]
    const __version__: &str = env!("CARGO_PKG_VERSION");
}
