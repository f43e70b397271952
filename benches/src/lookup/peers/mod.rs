//! The other libraries, each with its default parameters and through its quickest calls.

pub mod fcsd;
pub mod fst;
pub mod hashbrown;
pub mod lexindex;
pub mod rsmarisa;
#[cfg(feature = "sstable")]
pub mod sstable;
