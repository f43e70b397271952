//! Writing the [typo index](crate::index::typo), which takes a sort and a build of its own.

use super::{Options, Sorter};
use crate::error::Result;
use crate::format::Sections;
use crate::index::typo::{KEYS, PARAMETERS, Parameters, key};
use crate::layout::spool::Spool;

pub(super) fn write(terms: &Spool, options: &Options, sections: &mut Sections) -> Result<()> {
    let mut sorter = Sorter::new(Options {
        hash_index: false,
        infix_index: false,
        typo_index: false,
        columns: Vec::new(),
        // The terms hold half of the memory, and the values an eighth.
        memory: options.memory / 4,
        ..options.clone()
    })?;
    let (mut terms, mut key, mut is_utf8) = (terms.read(0..terms.len()), Vec::new(), true);
    while let Some((term, _)) = terms.next()? {
        is_utf8 &= str::from_utf8(term).is_ok();
        if key::of_term(term, &mut key) {
            sorter.insert(&key)?;
        }
    }
    sections.add_parameters(PARAMETERS, &Parameters { is_utf8 });
    let keys = sorter.into_builder()?;
    sections.stream(KEYS, true, |out| keys.write_to(out).map(drop))
}
