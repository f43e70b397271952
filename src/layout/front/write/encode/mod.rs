//! Encoding terms with a model.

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
pub(super) mod text_cost;
