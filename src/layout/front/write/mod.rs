//! Writing the front layout.
//!
//! The groups are split into jobs that run on all cores. The Huffman codings
//! first [`study`] a small sample for symbols and a shape, and then fit their
//! [`model`] to the symbols of a large one.

mod contexts;
mod costs;
mod encoder;
mod model;
mod runs;
mod study;

use super::piece::{Codec, Edit};
use super::{
    CODES, GROUP_STARTS, GROUPS, KEYS, Machine, PADDING, PARAMETERS, PREFIX, Parameters, Plain,
    Shape, group, heads, key_tree, plain, symbols,
};
use crate::bits::{BitWriter, Packed, common_prefix};
use crate::error::{Error, Result};
use crate::format::{Coding, Sections};
use crate::huffman::ParseBuffer;
use crate::layout::spool::Spool;
use crate::threads::map_in_order;
use runs::Runs;
use study::Study;

/// The shape where nothing speaks for another.
const USUAL_SHAPE: Shape = Shape {
    block_size: 8,
    blocks: 8,
};
/// The tokens in a job.
const JOB_TOKENS: u64 = 1 << 14;
/// The most tokens whose symbols are counted.
const COUNTED_TOKENS: u64 = 1 << 23;

pub(crate) fn write(
    terms: &Spool,
    coding: Coding,
    block_size: Option<u32>,
    sections: &mut Sections,
) -> Result<()> {
    let last = terms.last();
    let prefix_len = terms
        .read(0..1)
        .next()?
        .map_or(0, |(first, _)| common_prefix(first, last));
    let study = match coding {
        Coding::Plain => None,
        Coding::Huffman | Coding::Multi => {
            Some(Study::of(terms, prefix_len, coding == Coding::Multi)?)
        }
    };
    let shape = match block_size {
        Some(block_size) => Shape {
            block_size,
            ..USUAL_SHAPE
        },
        None => study.as_ref().map_or(USUAL_SHAPE, |study| study.shape),
    };
    sections.add_parameters(
        PARAMETERS,
        &Parameters {
            shape,
            max_term_len: terms.max_term_len() as u16,
        },
    );
    sections.add(PREFIX, last[..prefix_len].to_vec());

    let groups = terms.len().div_ceil(shape.group_size());
    let groups_per_job = (groups / (tokens_in(terms) / JOB_TOKENS + 1)).max(1);
    let jobs = groups.div_ceil(groups_per_job) as usize;
    let writer = Writer {
        terms,
        shape,
        prefix_len,
        groups_per_job,
        jobs,
    };
    match study {
        Some(study) => writer.write_coded(&study, coding == Coding::Multi, sections),
        None => writer.write_plain(sections),
    }
}

/// About how many tokens spell all the edits.
fn tokens_in(terms: &Spool) -> u64 {
    terms.suffix_bytes() + 2 * terms.len()
}

struct Writer<'a> {
    terms: &'a Spool,
    shape: Shape,
    prefix_len: usize,
    groups_per_job: u64,
    jobs: usize,
}

/// The finished groups of one job.
#[derive(Default)]
struct Groups {
    keys: Vec<u8>,
    starts: Vec<u64>,
    bytes: Vec<u8>,
}

impl Writer<'_> {
    fn write_plain(&self, sections: &mut Sections) -> Result<()> {
        let work = |job| {
            let runs = self.spell(job, |edit, _, out| {
                plain::spell(edit, |byte| out.push(byte.into()))
            })?;
            Ok(self.pack::<Plain>(&runs, |run, _, out| {
                run.iter().for_each(|&byte| out.write(byte.into(), 8))
            }))
        };
        self.write_groups(work, sections)
    }

    fn write_coded(
        &self,
        study: &Study,
        with_contexts: bool,
        sections: &mut Sections,
    ) -> Result<()> {
        let parser = study.vocabulary.parser();
        let spell = |job| {
            let (mut tokens, mut buffer) = (Vec::new(), ParseBuffer::default());
            self.spell(job, |edit, of_head, out| {
                symbols::spell(edit, study.cuts.of(of_head), &mut tokens, |tokens| {
                    parser.parse(tokens, &mut buffer, |symbol| out.push(symbol));
                });
            })
        };
        let every = tokens_in(self.terms).div_ceil(COUNTED_TOKENS).max(1) as usize;
        let mut counted = Vec::new();
        map_in_order(
            self.jobs.div_ceil(every),
            |job| spell(job * every),
            |runs| runs.map(|runs| counted.push(runs)),
        )?;
        let (tables, encoder) = model::fit(
            study.vocabulary.symbols(),
            &counted,
            every as f64,
            with_contexts,
        );
        sections.add(CODES, tables.to_bytes());

        let pack = |runs: &Runs| {
            self.pack::<Machine>(runs, |run, of_heads, out| {
                encoder.write_run(run, of_heads, out)
            })
        };
        let work = |job| {
            Ok(if job % every == 0 {
                pack(&counted[job / every])
            } else {
                pack(&spell(job)?)
            })
        };
        self.write_groups(work, sections)?;
        Ok(())
    }

    fn spell(
        &self,
        job: usize,
        spell_edit: impl FnMut(&Edit, bool, &mut Vec<u16>),
    ) -> Result<Runs> {
        let first = job as u64 * self.groups_per_job;
        Runs::spell(
            self.terms,
            self.shape,
            first..first + self.groups_per_job,
            spell_edit,
        )
    }

    /// `write_run` is also told whether the run is of heads.
    fn pack<C: Codec>(
        &self,
        runs: &Runs,
        write_run: impl Fn(&[u16], bool, &mut BitWriter),
    ) -> Groups {
        let (mut out, mut body, mut groups) = (
            BitWriter::default(),
            BitWriter::default(),
            Groups::default(),
        );
        let (mut blocks, mut block_starts) = (runs.blocks(), Vec::new());
        for (head, run_of_heads) in runs.groups() {
            write_run(run_of_heads, true, &mut body);
            block_starts.clear();
            for _ in 0..self.shape.blocks {
                block_starts.push(body.len());
                write_run(blocks.next().unwrap_or_default(), false, &mut body);
            }
            let (key, tail) = heads::split(&head[self.prefix_len..]);
            groups.keys.extend(key.to_le_bytes());
            groups.starts.push(out.len() / 8);
            group::write::<C>(&mut out, tail, &block_starts, &mut body);
        }
        Groups {
            bytes: out.finish(),
            ..groups
        }
    }

    fn write_groups(
        &self,
        work: impl Fn(usize) -> Result<Groups> + Sync,
        sections: &mut Sections,
    ) -> Result<()> {
        let mut all = Groups::default();
        map_in_order(self.jobs, work, |job| {
            let job = job?;
            all.keys.extend(job.keys);
            all.starts.extend(
                job.starts
                    .iter()
                    .map(|start| start + all.bytes.len() as u64),
            );
            all.bytes.extend(job.bytes);
            Ok::<_, Error>(())
        })?;
        all.bytes.extend([0; PADDING]);
        key_tree::add_layers(&mut all.keys);
        sections.add(KEYS, all.keys);
        sections.add(GROUP_STARTS, Packed::encode(&all.starts));
        sections.add(GROUPS, all.bytes);
        Ok(())
    }
}
