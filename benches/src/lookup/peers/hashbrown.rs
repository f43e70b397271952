//! The map that a program would keep if it had no dictionary: no file, no order, and no way back.

use anyhow::{Context, Result};
use hashbrown::HashMap;

use crate::harness::{Terms, heap};
use crate::lookup::measure::Measure;
use crate::lookup::trial::{Job, Trial, compare, found, keep_id};
use crate::lookup::{Args, queries};

struct Map<'a> {
    ids: HashMap<Box<str>, u32>,
    heap: usize,
    list: &'a Terms,
}

pub fn open<'a>(list: &'a Terms) -> Result<Box<dyn Trial + 'a>> {
    let text = list.text.as_ref().context("the list is not UTF-8")?;
    let (ids, heap) = heap::held_by(|| text.iter().map(|&term| term.into()).zip(0..).collect());
    Ok(Box::new(Map { ids, heap, list }))
}

impl Trial for Map<'_> {
    fn heap(&self) -> Result<usize> {
        Ok(self.heap)
    }

    fn job(&self, measure: Measure, args: &Args) -> Result<Option<Job<'_>>> {
        let count = args.queries.get();
        let (terms, expected) = match measure {
            Measure::Id => {
                let (terms, ranks) = queries::hits(self.list, count);
                (terms, found(&ranks))
            }
            Measure::Miss => (queries::misses(self.list, count), vec![None; count]),
            _ => return Ok(None),
        };
        let text = terms.text.context("a UTF-8 list has UTF-8 queries")?;
        let id = |term: &&str| self.ids.get(*term).map(|&id| u64::from(id));
        compare(
            &terms.bytes,
            &Vec::from_iter(text.iter().map(id)),
            &expected,
        )?;
        let job = move || text.iter().map(id).for_each(keep_id);
        Ok(Some((count, Box::new(job))))
    }
}
