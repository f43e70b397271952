//! Making dictionaries.

mod builder;
mod id_map;
mod merge;
mod options;
mod sort;

pub use builder::Builder;
pub use id_map::IdMap;
pub use merge::{Combine, Merge};
pub use options::Options;
pub use sort::Sorter;
