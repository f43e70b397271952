//! Archives through the library: what goes in comes out, and nothing else does.
#![cfg(feature = "archive")]

mod coding;
mod damage;
mod grep;
mod harness;
mod second_reader;
mod support;
#[cfg(unix)]
mod trees;
