//! Bridges to other libraries. They use only the public API, so each is also an example of it.

pub(crate) mod fst;
mod serde;
#[cfg(feature = "tantivy")]
pub mod tantivy;
