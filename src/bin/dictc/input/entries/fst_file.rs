//! The keys of a set or map that the fst crate wrote.

use std::io::Read;

use anyhow::{Context, Result, anyhow, ensure};
use dictc::ValueType;
use fst::raw::Fst;

use super::sink::Entries;
use crate::input::bytes::lookahead::Lookahead;
use crate::input::flags::Format;
use crate::input::flags::columns::{Column, ValueColumn};
use crate::input::rows::cell::Cell;

const DAMAGED: &str = "the fst file is damaged or cut short";

/// fst has no magic number, but starts with a small version and a type of zero, as two `u64`s.
pub fn is_fst(bytes: &mut Lookahead) -> bool {
    matches!(bytes.peek(16), [1..=3, rest @ ..] if rest == [0; 15])
}

/// Returns the number of keys.
pub fn read(source: &mut Lookahead, format: &Format, entries: &mut Entries) -> Result<u64> {
    let mut selection = format.selection(|_| false);
    let is_second = |value: &ValueColumn| value.column == Column::Index(1);
    ensure!(
        selection.values.len() <= 1 && selection.values.iter().all(is_second),
        "an fst file has one value, which --value NAME=2 names"
    );
    ensure!(
        selection.has_first_as_term() && !format.header && format.skip == 0,
        "an fst file has no header, and its terms are its keys"
    );
    let fst = load(source)?;

    // A set is stored as a map whose values are all zero.
    let mut is_map = false;
    for_each(&fst, |_, value| {
        is_map = value != 0;
        Ok(!is_map)
    })?;
    if is_map && selection.values.is_empty() {
        selection.values.push(ValueColumn {
            name: "value".into(),
            column: Column::Index(1),
            value_type: ValueType::Uint,
        });
    }
    entries.start(&selection.values, |_| std::iter::empty())?;
    let (mut keys, mut digits) = (0, itoa::Buffer::new());
    for_each(&fst, |key, value| {
        keys += 1;
        let cell = Cell::Number(digits.format(value).as_bytes());
        entries.add(keys, key, |_| cell).map(|()| true)
    })?;
    Ok(keys)
}

fn load(source: &mut Lookahead) -> Result<Fst<Vec<u8>>> {
    let mut bytes = Vec::new();
    source.read_to_end(&mut bytes)?;
    ensure!(
        bytes.starts_with(&[3]),
        "this fst file has no checksum to trust it by; rewrite it with fst 0.4"
    );
    let fst = Fst::new(bytes).ok().filter(|fst| fst.verify().is_ok());
    fst.context(DAMAGED)
}

/// Visits keys for as long as `visit` says so.
fn for_each(fst: &Fst<Vec<u8>>, visit: impl FnMut(&[u8], u64) -> Result<bool>) -> Result<()> {
    dictc::for_each_fst_key(fst, |_| anyhow!(DAMAGED), visit)
}
