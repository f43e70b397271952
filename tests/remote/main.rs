//! Dictionaries read by byte ranges, from a store in this process.

mod answers;
mod faults;
mod harness;
mod requests;
mod samples;
mod store;
