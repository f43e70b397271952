//! The second stage: turning terms into pages, given a model.
//!
//! A [`job`] takes its terms through these steps:
//!
//! 1. [`numbers`] sets aside the terms that are smaller as numbers than as text, by [`text_cost`].
//! 2. [`groups`] divides the others into blocks, and the blocks into groups.
//! 3. [`parser`] turns each edit into symbols, once it has taken out the links of [`phrases`] and
//!    the digits of [`fields`].
//! 4. [`codebook`] writes the code of each symbol, which depends on its [`contexts`].
//! 5. [`blocks`] puts keys, ranks and offsets before the coded runs of a group.
//!
//! [`page`] then gathers the groups of all jobs.

mod blocks;
pub(super) mod codebook;
pub(super) mod contexts;
pub(super) mod fields;
pub(super) mod groups;
pub(super) mod job;
pub(super) mod numbers;
pub(super) mod page;
pub(super) mod parser;
mod partition;
pub(super) mod phrases;
pub(super) mod text_cost;
