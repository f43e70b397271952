//! Every search against a naive scan, in every layout and coding.

mod automata;
#[path = "../common/mod.rs"]
mod common;
mod damage;
#[cfg(feature = "fold")]
mod fold;
mod newcomer;
mod order;
mod suggest;
