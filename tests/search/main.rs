//! Every search against a naive scan, in every layout and coding.

mod automata;
#[path = "../common/mod.rs"]
mod common;
mod damage;
mod newcomer;
mod order;
