//! The `dictc` command.

fn main() {}
