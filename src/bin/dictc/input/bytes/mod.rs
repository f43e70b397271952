//! A file as bytes: looking ahead, decompressing, and refusing what is no list.

pub mod blanks;
pub mod compression;
pub mod container;
pub mod lookahead;
