//! Writing the front layout. `docs/how-it-works.md` has the glossary, a worked example and the papers.
//!
//! There are two stages. [`learn`] makes a model from samples of the terms, and [`encode`] turns
//! all the terms into pages with it. Learning tries the encoder out on its samples, so `learn`
//! imports `encode`, and never the reverse.
//!
//! ```text
//!  learn                                  encode
//!                                         sorted terms, a job at a time on each thread
//!  small sample ─► alphabets ───────────►   │ set aside the groups of numbers
//!               ─► block size ──────────►   │ divide the rest into blocks and groups
//!               ─► symbols and fields ──►   │ parse each edit into symbols
//!  own sample   ─► phrases ─────────────►   │
//!                                           ▼
//!  large sample ◄──────────────────────── parsed job
//!               ─► Huffman tables ──────►   │ replace each symbol by its code
//!                                           ▼
//!                                         encoded job ─► pages, in order
//! ```
//!
//! The `plain` coding learns nothing, and its edits are bytes as soon as they are parsed.

mod encode;
mod learn;
mod terms;
#[cfg(test)]
mod tests;

use std::ops::Range;

use super::codec::{Huffman, Plain, plain};
use super::{ALPHABETS, CODES, PAGES, PARAMETERS, Parameters, SYMBOLS};
use crate::error::Result;
use crate::format::{Coding, Sections};
use crate::layout::spool::Spool;
use crate::threads::map_in_order;
use encode::groups::BlockSize;
use encode::job::{EncodedJob, ParsedJob};
use encode::page::PageBuilder;
use learn::Model;
use terms::tokens_in;

/// A job has a sixty-fourth of the tokens, within these bounds. Smaller jobs would waste space,
/// since each ends its last group early, and larger ones would not stay in the cache.
const JOB_TOKENS: (u64, u64) = (24 << 10, 128 << 10);
/// The most tokens in the large sample. Once parsed, they take up to 32 MiB.
const COUNTED_TOKENS: u64 = 1 << 23;

pub(crate) fn write(
    terms: &Spool,
    coding: Coding,
    block_size: Option<u32>,
    threads: usize,
    sections: &mut Sections,
) -> Result<()> {
    let job_tokens = (tokens_in(terms) / 64).clamp(JOB_TOKENS.0, JOB_TOKENS.1);
    let jobs = terms.stretches(job_tokens, block_size.map_or(1, u64::from));
    let fixed = block_size.map(BlockSize::Exactly);
    if coding == Coding::Plain {
        return write_plain(
            terms,
            &jobs,
            fixed.unwrap_or(BlockSize::USUAL),
            threads,
            sections,
        );
    }
    let model = Model::learn(terms, coding == Coding::Multi, fixed)?;
    write_coded(
        terms,
        &jobs,
        &model,
        coding == Coding::Multi,
        threads,
        sections,
    )
}

fn write_plain(
    terms: &Spool,
    jobs: &[Range<u64>],
    size: BlockSize,
    threads: usize,
    sections: &mut Sections,
) -> Result<()> {
    let encode = |job: usize| {
        let parsed = ParsedJob::new(terms, jobs[job].clone(), size, None, |edit, _, out| {
            plain::encode(edit, |byte| out.symbols.push(byte.into()));
        })?;
        Ok(parsed
            .encode::<Plain>(|run, _, out| run.iter().for_each(|&byte| out.write(byte.into(), 8))))
    };
    write_pages(jobs.len(), encode, size, threads, sections)
}

fn write_coded(
    terms: &Spool,
    jobs: &[Range<u64>],
    model: &Model,
    with_contexts: bool,
    threads: usize,
    sections: &mut Sections,
) -> Result<()> {
    let parse = |job: usize| {
        let mut parsing = model.parser.start();
        ParsedJob::new(
            terms,
            jobs[job].clone(),
            model.block_size,
            model.numbers.as_ref(),
            |edit, start, out| parsing.parse(edit, start, out),
        )
    };
    // The large sample is every so many jobs. They are kept, so that none is parsed twice.
    let every = model.parsed_tokens.div_ceil(COUNTED_TOKENS).max(1) as usize;
    let mut sample = Vec::new();
    map_in_order(
        threads,
        jobs.len().div_ceil(every),
        |job| parse(job * every),
        |parsed| parsed.map(|parsed| sample.push(parsed)),
    )?;
    let (tables, codebook) =
        learn::codes::learn(&model.parser, &sample, every as f64, with_contexts);
    let codes = tables.to_bytes();
    if !model.parser.phrases().links().is_empty() {
        sections.extend_tail((codes.len() + tables.records.len()) as u64);
    }
    sections.add_resident(CODES, codes);
    sections.add_resident(SYMBOLS, tables.records);
    if !model.alphabets.is_empty() {
        let sets = model
            .alphabets
            .iter()
            .flat_map(|alphabet| alphabet.to_bytes());
        sections.add_resident(ALPHABETS, sets.collect());
    }

    let encode_parsed = |parsed: &ParsedJob| {
        parsed.encode::<Huffman>(|run, fields, out| codebook.write_run(run, fields, out))
    };
    let encode = |job| match job % every {
        0 => Ok(encode_parsed(&sample[job / every])),
        _ => Ok(encode_parsed(&parse(job)?)),
    };
    write_pages(jobs.len(), encode, model.block_size, threads, sections)
}

fn write_pages(
    jobs: usize,
    encode: impl Fn(usize) -> Result<EncodedJob> + Sync,
    size: BlockSize,
    threads: usize,
    sections: &mut Sections,
) -> Result<()> {
    let block_size = size.terms();
    sections.add_parameters(PARAMETERS, &Parameters { block_size });
    sections.stream_pages(PAGES, |pages| {
        let mut page = PageBuilder::default();
        map_in_order(threads, jobs, encode, |job| {
            job?.try_for_each(|separator, len, bytes| page.push(separator, len, bytes, pages))
        })?;
        page.finish(pages)
    })
}
