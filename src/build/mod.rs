//! Making dictionaries.

mod builder;
mod options;

pub use builder::Builder;
pub use options::Options;
