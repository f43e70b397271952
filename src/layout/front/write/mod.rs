//! Writing the front layout.
//!
//! The terms are split into jobs that run on all cores. A job [`cuts`] its terms into groups and
//! spells them in a [`draft`], which then gets its codes. Groups leave in order, a [`page`] at a time.
//! The Huffman codings first [`study`] a small sample for symbols, alphabets and a block size, and then
//! fit their [`model`] to the drafts of a large one.

mod encode;
mod learn;
mod terms;

use std::ops::Range;

use super::codec::{Machine, Plain, plain};
use super::{ALPHABETS, CODES, PAGES, PARAMETERS, Parameters, SYMBOLS};
use crate::error::Result;
use crate::format::{Coding, Sections};
use crate::layout::spool::Spool;
use crate::threads::map_in_order;
use encode::groups::BlockSize;
use encode::job::{Draft, Groups};
use encode::page::PageBuilder;
use learn::Study;

/// The spooled bytes in a job: a sixty-fourth of them, within these bounds. A job ends its last
/// group early, and a larger one would not stay in the cache.
const JOB_BYTES: (u64, u64) = (24 << 10, 128 << 10);
/// The most tokens whose symbols are counted. Their drafts take up to 32 MiB.
const COUNTED_TOKENS: u64 = 1 << 23;

pub(crate) fn write(
    terms: &Spool,
    coding: Coding,
    block_size: Option<u32>,
    sections: &mut Sections,
) -> Result<()> {
    let job_bytes = (tokens_in(terms) / 64).clamp(JOB_BYTES.0, JOB_BYTES.1);
    let jobs = terms.stretches(job_bytes, block_size.map_or(1, u64::from));
    let fixed = block_size.map(BlockSize::Exactly);
    if coding == Coding::Plain {
        return write_plain(terms, &jobs, fixed.unwrap_or(BlockSize::USUAL), sections);
    }
    let study = Study::of(terms, coding == Coding::Multi, fixed)?;
    write_coded(terms, &jobs, &study, coding == Coding::Multi, sections)
}

/// About how many tokens spell all the edits.
fn tokens_in(terms: &Spool) -> u64 {
    terms.suffix_bytes() + 2 * terms.len()
}

fn write_plain(
    terms: &Spool,
    jobs: &[Range<u64>],
    size: BlockSize,
    sections: &mut Sections,
) -> Result<()> {
    let work = |job: usize| {
        let draft = Draft::of(terms, jobs[job].clone(), size, None, |edit, _, out| {
            plain::spell(edit, |byte| out.symbols.push(byte.into()));
        })?;
        Ok(draft
            .pack::<Plain>(|run, _, out| run.iter().for_each(|&byte| out.write(byte.into(), 8))))
    };
    write_pages(jobs.len(), work, size, sections)
}

fn write_coded(
    terms: &Spool,
    jobs: &[Range<u64>],
    study: &Study,
    with_contexts: bool,
    sections: &mut Sections,
) -> Result<()> {
    let draft = |job: usize| {
        let mut spelling = study.speller.start();
        Draft::of(
            terms,
            jobs[job].clone(),
            study.block_size,
            study.numbers.as_ref(),
            |edit, start, out| spelling.spell(edit, start, out),
        )
    };
    let every = tokens_in(terms).div_ceil(COUNTED_TOKENS).max(1) as usize;
    let mut counted = Vec::new();
    map_in_order(
        jobs.len().div_ceil(every),
        |job| draft(job * every),
        |draft| draft.map(|draft| counted.push(draft)),
    )?;
    let (tables, encoder) = learn::codes::fit(
        study.speller.symbols(),
        &counted,
        every as f64,
        with_contexts,
    );
    sections.add_resident(CODES, tables.to_bytes());
    sections.add_resident(SYMBOLS, tables.records);
    if !study.alphabets.is_empty() {
        sections.add_resident(
            ALPHABETS,
            study
                .alphabets
                .iter()
                .flat_map(|alphabet| alphabet.to_bytes())
                .collect(),
        );
    }

    let pack = |draft: &Draft| {
        draft.pack::<Machine>(|run, fields, out| encoder.write_run(run, fields, out))
    };
    let work = |job| {
        Ok(if job % every == 0 {
            pack(&counted[job / every])
        } else {
            pack(&draft(job)?)
        })
    };
    write_pages(jobs.len(), work, study.block_size, sections)
}

fn write_pages(
    jobs: usize,
    work: impl Fn(usize) -> Result<Groups> + Sync,
    size: BlockSize,
    sections: &mut Sections,
) -> Result<()> {
    sections.add_parameters(
        PARAMETERS,
        &Parameters {
            block_size: size.terms(),
        },
    );
    sections.stream_pages(PAGES, |pages| {
        let mut page = PageBuilder::default();
        map_in_order(jobs, work, |groups| {
            groups?.try_for_each(|separator, len, bytes| page.push(separator, len, bytes, pages))
        })?;
        page.flush(pages)
    })
}
