//! The lexicon against a model, beside its readers, and with damaged files.
//!
//! Failed writes and losses of power are tested in `src/lexicon/tests/`, and SIGKILL in `tests/cli/`.

#[path = "../common/mod.rs"]
mod common;
mod damage;
mod handles;
mod harness;
mod model;
mod size;
