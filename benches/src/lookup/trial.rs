//! Turns a contender and a measure into a job for the race.
//!
//! Each job's queries are first answered once off the clock, and every answer is compared with
//! the sorted list. The timed rounds repeat those same queries.

use std::hint::black_box;
use std::path::Path;

use anyhow::{Result, ensure};

use super::contender::{Contender, Load};
use super::measure::Measure;
use super::{Args, queries};
use crate::harness::{Terms, heap};

/// How many times a round opens the file, each time for another term.
const OPENINGS: usize = 16;

/// Work to time, and the number to divide its nanoseconds by.
pub type Job<'a> = (usize, Box<dyn FnMut() + 'a>);

/// A built dictionary, whichever library made it.
pub trait Trial {
    /// The heap that the mapped dictionary holds once it has answered queries.
    fn heap(&self) -> Result<usize>;

    /// Checks the answers for `measure`. Returns `None` if the library has no such operation.
    fn job(&self, measure: Measure, args: &Args) -> Result<Option<Job<'_>>>;
}

struct Opened<'a, C> {
    dict: C,
    path: Box<Path>,
    list: &'a Terms,
}

pub fn open<'a, C: Contender>(
    path: &Path,
    load: Load,
    list: &'a Terms,
) -> Result<Box<dyn Trial + 'a>> {
    let (dict, path) = (C::open(path, load)?, path.into());
    Ok(Box::new(Opened { dict, path, list }))
}

impl<C: Contender> Trial for Opened<'_, C> {
    fn heap(&self) -> Result<usize> {
        let (terms, ids) = self.hits(1000)?;
        let (dict, held) = heap::held_by(|| {
            C::open(&self.path, Load::Mapped).inspect(|dict| {
                dict.ids(&terms, keep_id);
                dict.terms(&ids, keep_term);
            })
        });
        dict.map(|_| held)
    }

    fn job(&self, measure: Measure, args: &Args) -> Result<Option<Job<'_>>> {
        let dict = &self.dict;
        let singles = args.queries.get().div_ceil(C::THINNING);
        let batch = args.batch.get();
        let job: Job = match measure {
            Measure::Open => self.openings(Load::Mapped)?,
            Measure::OpenChecked if C::CHECKS => self.openings(Load::MappedChecked)?,
            Measure::Id => {
                let (terms, _) = self.hits(singles)?;
                (singles, Box::new(move || dict.ids(&terms, keep_id)))
            }
            Measure::Miss => {
                let terms = queries::misses(self.list, singles);
                let mut answers = Vec::new();
                dict.ids(&terms, |id| answers.push(id));
                compare(&terms.bytes, &answers, &vec![None; singles])?;
                (singles, Box::new(move || dict.ids(&terms, keep_id)))
            }
            Measure::Term => {
                let (_, ids) = self.hits(singles)?;
                (singles, Box::new(move || dict.terms(&ids, keep_term)))
            }
            Measure::BatchId if C::BATCHES => {
                let (terms, ranks) = queries::hits(self.list, batch);
                let mut answers = Vec::new();
                dict.batch_ids(&terms, |id| answers.push(id));
                compare(&terms.bytes, &answers, &found(&ranks))?;
                (batch, Box::new(move || dict.batch_ids(&terms, keep_id)))
            }
            Measure::BatchTerm if C::BATCHES => {
                let (terms, ranks) = queries::hits(self.list, batch);
                check_terms(&terms, |answer| dict.batch_terms(&ranks, answer))?;
                (batch, Box::new(move || dict.batch_terms(&ranks, keep_term)))
            }
            Measure::Scan => {
                self.check_scan()?;
                (self.list.len(), Box::new(|| dict.scan(keep_term)))
            }
            _ => return Ok(None),
        };
        Ok(Some(job))
    }
}

impl<C: Contender> Opened<'_, C> {
    /// Random terms with this library's IDs for them, checked in both directions.
    fn hits(&self, count: usize) -> Result<(Terms, Vec<u64>)> {
        let (terms, ranks) = queries::hits(self.list, count);
        let mut answers = Vec::new();
        self.dict.ids(&terms, |id| answers.push(id));
        if C::RANKED {
            compare(&terms.bytes, &answers, &found(&ranks))?;
        }
        let ids: Vec<_> = answers.into_iter().flatten().collect();
        check_terms(&terms, |answer| self.dict.terms(&ids, answer))?;
        Ok((terms, ids))
    }

    fn check_scan(&self) -> Result<()> {
        if C::RANKED {
            return check_terms(self.list, |answer| self.dict.scan(answer));
        }
        let mut terms = Vec::new();
        self.dict.scan(|term| terms.push(term.to_vec()));
        terms.sort_unstable();
        check_terms(self.list, |answer| terms.iter().for_each(|it| answer(it)))
    }

    fn openings(&self, load: Load) -> Result<Job<'_>> {
        C::open(&self.path, load)?;
        let (terms, _) = self.hits(OPENINGS)?;
        let firsts: Vec<_> = terms.bytes.iter().map(|term| Terms::new(&[term])).collect();
        let job = move || {
            for first in &firsts {
                let dict = C::open(&self.path, load).expect("it opened before");
                dict.ids(first, keep_id);
            }
        };
        // Openings are reported in microseconds.
        Ok((OPENINGS * 1000, Box::new(job)))
    }
}

pub fn keep_id(id: Option<u64>) {
    black_box(id);
}

fn keep_term(term: &[u8]) {
    black_box(term);
}

pub fn found(ids: &[u64]) -> Vec<Option<u64>> {
    ids.iter().copied().map(Some).collect()
}

pub fn compare(terms: &[&[u8]], answers: &[Option<u64>], expected: &[Option<u64>]) -> Result<()> {
    ensure!(answers.len() == expected.len(), "wrong number of answers");
    for ((term, answer), expected) in terms.iter().zip(answers).zip(expected) {
        let term = term.escape_ascii();
        ensure!(
            answer == expected,
            "\"{term}\" gave {answer:?}, not {expected:?}"
        );
    }
    Ok(())
}

/// Checks that `ask` answers with exactly the `expected` terms.
fn check_terms(expected: &Terms, ask: impl FnOnce(&mut dyn FnMut(&[u8]))) -> Result<()> {
    let (mut answers, mut first_wrong) = (0, None);
    ask(&mut |term| {
        if let Some(&right) = expected.bytes.get(answers).filter(|&&right| right != term) {
            let (term, right) = (term.escape_ascii(), right.escape_ascii());
            first_wrong.get_or_insert_with(|| format!("got \"{term}\" in place of \"{right}\""));
        }
        answers += 1;
    });
    first_wrong.map_or(Ok(()), |wrong| Err(anyhow::Error::msg(wrong)))?;
    ensure!(
        answers == expected.len(),
        "got {answers} of {} terms",
        expected.len()
    );
    Ok(())
}
