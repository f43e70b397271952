//! Every search against a naive scan, in every layout and coding.

mod any_word;
mod automata;
#[path = "../common/mod.rs"]
mod common;
mod damage;
mod edits;
#[cfg(feature = "fold")]
mod fold;
mod foreign;
#[cfg(all(target_os = "linux", feature = "cli"))]
mod fork;
mod newcomer;
mod occurrences;
mod order;
mod patterns;
mod ranking;
mod segments;
mod suggest;
mod typo_index;
