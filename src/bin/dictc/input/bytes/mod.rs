//! A file as bytes.

pub mod compression;
pub mod container;
pub mod lookahead;
