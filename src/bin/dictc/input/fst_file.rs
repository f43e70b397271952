//! The keys of a set or map that the fst crate wrote.

use std::io::Read;
use std::panic::{self, AssertUnwindSafe};

use anyhow::{Context, Result, anyhow, ensure};
use dictc::MAX_TERM_LEN;
use fst::Streamer;
use fst::raw::Fst;

use super::format::{Column, Value};
use super::lookahead::Lookahead;
use super::{Format, Sink, too_long};

const DAMAGED: &str = "the fst file is damaged or cut short";

/// fst has no magic number, but starts with a small version and a type of zero, as two `u64`s.
pub fn is_fst(bytes: &mut Lookahead) -> bool {
    matches!(bytes.peek(16), [1..=3, rest @ ..] if rest == [0; 15])
}

pub struct FstFile {
    fst: Fst<Vec<u8>>,
    /// The name for a map's values.
    column: Option<String>,
}

impl FstFile {
    pub fn load(mut source: Lookahead, format: &Format) -> Result<Self> {
        let named = match &format.values[..] {
            [] => None,
            [
                Value {
                    name,
                    column: Column::Index(1),
                },
            ] => Some(name.clone()),
            _ => {
                return Err(anyhow!(
                    "an fst file has one value, which --value NAME=2 names"
                ));
            }
        };
        ensure!(
            matches!(format.column, None | Some(Column::Index(0))) && !format.header,
            "an fst file has no header, and its terms are its keys"
        );

        let mut bytes = Vec::new();
        source.read_to_end(&mut bytes)?;
        ensure!(
            bytes.starts_with(&[3]),
            "this fst file has no checksum to trust it by; rewrite it with fst 0.4"
        );
        let fst = Fst::new(bytes)
            .ok()
            .filter(|fst| fst.verify().is_ok())
            .context(DAMAGED)?;

        // A set is stored as a map whose values are all zero.
        let mut is_map = false;
        for_each(&fst, |_, value| {
            is_map = value != 0;
            Ok(!is_map)
        })?;
        let column = named.or_else(|| is_map.then(|| "value".to_owned()));
        Ok(Self { fst, column })
    }

    pub fn columns(&self) -> Vec<String> {
        self.column.iter().cloned().collect()
    }

    pub fn read(self, sink: &mut impl Sink) -> Result<u64> {
        let columns = usize::from(self.column.is_some());
        for_each(&self.fst, |key, value| {
            ensure!(key.len() <= MAX_TERM_LEN, too_long());
            sink.term(key, &[value][..columns]).map(|()| true)
        })?;
        Ok(self.fst.size() as u64)
    }
}

/// Visits keys for as long as `visit` says so.
fn for_each(fst: &Fst<Vec<u8>>, mut visit: impl FnMut(&[u8], u64) -> Result<bool>) -> Result<()> {
    let walk = AssertUnwindSafe(|| {
        let mut stream = fst.stream();
        let mut remaining = fst.len();
        while let Some((key, value)) = stream.next() {
            remaining = remaining.checked_sub(1).context(DAMAGED)?;
            if !visit(key, value.value())? {
                return Ok(());
            }
        }
        ensure!(remaining == 0, DAMAGED);
        Ok(())
    });
    // fst panics on a malformed file, and a checksum only rules out accidents.
    panic::catch_unwind(walk).unwrap_or_else(|_| Err(anyhow!(DAMAGED)))
}
