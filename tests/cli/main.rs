//! The `dictc` command from the outside: arguments and files in, output and exit status out.
#![cfg(feature = "cli")]

#[cfg(feature = "archive")]
mod archive;
mod build;
mod describe;
mod lexicon;
mod merge;
mod middle;
mod mistakes;
mod queries;
#[cfg(unix)]
mod safety;
mod searches;
mod sharding;
mod suggest;
mod support;
mod values;
