//! Writing the front layout.
//!
//! The groups are split into jobs that run on all cores. For the Huffman
//! codings, a first pass learns symbols from a small sample of the jobs, and a
//! second counts them in a larger one.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::edits::{Edit, Stored, for_each_term};
use super::heads::HeadsWriter;
use super::machine::{MAX_TEXT, SLOT_BYTES};
use super::model::{Model, Sample, heap_allowance};
use super::piece::{Codec, PIECE_LEN};
use super::shape::Shape;
use super::{
    CODES, GROUP_STARTS, GROUPS, Machine, PARAMETERS, Parameters, Plain, WIDTH_BITS, plain, symbols,
};
use crate::bits::{BitWriter, Packed, bit_width, common_prefix};
use crate::format::Sections;
use crate::huffman::{Corpus, ParseBuffer, Parser, Prices, Vocabulary, learn_symbols, log2};
use crate::spool::Spool;
use crate::threads::map_in_order;
use crate::{Coding, Error, Result};

pub(super) fn tune(name: &'static str, default: f64) -> f64 {
    static VARS: std::sync::LazyLock<Vec<(String, f64)>> = std::sync::LazyLock::new(|| {
        std::env::vars()
            .filter_map(|(k, v)| Some((k.strip_prefix("T_")?.to_owned(), v.parse().ok()?)))
            .collect()
    });
    VARS.iter()
        .find(|(k, _)| k == name)
        .map_or(default, |v| v.1)
}

/// Zeros after the last group, so that readers can load whole words and pieces.
pub(super) const PADDING: usize = 24;
/// The tokens in a job.
const JOB_TOKENS: u64 = 1 << 15;
/// The most tokens whose symbols are counted.
const COUNTED_TOKENS: u64 = 1 << 23;
/// Starts each run in [`Runs`].
const MARK: u16 = u16::MAX;

/// Some groups, with their edits spelled in symbols or in plain bytes.
#[derive(Default)]
pub(super) struct Runs {
    heads: Vec<Vec<u8>>,
    levels: Vec<Vec<u16>>,
}

impl Runs {
    fn of_level(&self, depth: usize) -> impl Iterator<Item = &[u16]> {
        self.levels[depth].split(|&symbol| symbol == MARK).skip(1)
    }

    /// Each run, and whether it is one of heads.
    pub(super) fn iter(&self) -> impl Iterator<Item = (bool, &[u16])> {
        let depths = self.levels.len();
        (0..depths).flat_map(move |depth| {
            self.of_level(depth)
                .map(move |run| (depth + 1 < depths, run))
        })
    }
}

struct Writer<'a> {
    terms: &'a Spool,
    shape: Shape,
    groups: u64,
    /// About how many tokens spell all the edits.
    tokens: u64,
    groups_per_job: u64,
}

pub(crate) fn write(
    terms: &Spool,
    coding: Coding,
    block_size: Option<u32>,
    sections: &mut Sections,
) -> Result<()> {
    let shape = Shape::choose(terms, coding, block_size);
    let parameters = Parameters {
        fanouts: shape.fanouts(),
        max_term_len: terms.max_term_len() as u16,
    };
    sections.add_parameters(PARAMETERS, &parameters);

    let groups = terms.len().div_ceil(shape.group_size());
    let tokens = terms.suffix_bytes() + 2 * terms.len();
    let groups_per_job = (groups / (tokens / JOB_TOKENS + 1)).max(1);
    let writer = Writer {
        terms,
        shape,
        groups,
        tokens,
        groups_per_job,
    };
    match coding {
        Coding::Plain => writer.write_plain(sections),
        Coding::Huffman | Coding::Multi => writer.write_coded(coding == Coding::Multi, sections),
    }
}

impl Writer<'_> {
    fn jobs(&self) -> usize {
        self.groups.div_ceil(self.groups_per_job) as usize
    }

    fn groups_of(&self, job: usize) -> Range<u64> {
        job as u64 * self.groups_per_job..(job as u64 + 1) * self.groups_per_job
    }

    fn write_plain(&self, sections: &mut Sections) -> Result<()> {
        let write_run = |_, run: &[u16], out: &mut BitWriter| {
            run.iter().for_each(|&byte| out.write(byte.into(), 8))
        };
        let work = |job| {
            let runs = self.spell(job, |edit, _, out| {
                plain::spell(edit, |byte| out.push(byte.into()))
            })?;
            Ok(self.pack::<Plain>(&runs, write_run))
        };
        self.write_groups(work, sections)
    }

    fn write_coded(&self, multi: bool, sections: &mut Sections) -> Result<()> {
        let t0 = std::time::Instant::now();
        let (vocabulary, by_keep) = self.learn(multi)?;
        let t1 = t0.elapsed();
        let parser = vocabulary.parser();
        let spell = |job| self.spell_symbols(job, &parser, by_keep);

        let every = self.tokens.div_ceil(COUNTED_TOKENS).max(1) as usize;
        let mut counted = Vec::new();
        let keep = |runs: Result<Runs>| runs.map(|runs| counted.push(runs));
        map_in_order(self.jobs().div_ceil(every), |job| spell(job * every), keep)?;
        let t2 = t0.elapsed();
        let (model, tables) = Model::fit(&Sample {
            symbols: vocabulary.symbols(),
            runs: &counted.iter().collect::<Vec<_>>(),
            scale: every as f64,
            contexts: multi,
        });
        sections.add(CODES, tables.to_bytes());
        let t3 = t0.elapsed();

        let pack = |runs: &Runs| {
            self.pack::<Machine>(runs, |of_heads, run, out| {
                model.write_run(of_heads, run, out)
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
        if tune("V", 0.0) > 0.0 {
            eprintln!(
                "  keep {by_keep} learn {t1:.1?} spell {:.1?} fit {:.1?} pack {:.1?}",
                t2 - t1,
                t3 - t2,
                t0.elapsed() - t3
            );
        }
        Ok(())
    }

    /// Learns symbols from groups spread over the list, and whether blocks cut by what they keep.
    fn learn(&self, multi: bool) -> Result<(Vocabulary, bool)> {
        let budget = tune("SAMPLE", 400_000.0) as u64;
        let every = self.tokens.div_ceil(budget).max(1);
        let (mut text, mut edits) = (Vec::new(), Vec::new());
        let span = if every == 1 {
            self.groups.max(1)
        } else {
            (512 / self.shape.group_size()).max(1)
        };
        for first in (0..self.groups).step_by((every * span) as usize) {
            for_each_term(
                self.terms,
                &self.shape,
                first..first + span,
                |stored| match stored {
                    Stored::Edit { depth, edit }
                        if (text.len() as u64) < 4 * budget && (edits.len() as u64) < budget =>
                    {
                        let of_heads = depth < self.shape.head_levels().len();
                        edits.push((
                            of_heads,
                            edit.keep,
                            edit.drop,
                            text.len()..text.len() + edit.suffix.len(),
                        ));
                        text.extend_from_slice(edit.suffix);
                    }
                    _ => {}
                },
            )?;
        }
        let spread = |cut: fn(usize, usize) -> usize| {
            let mut counts = [0u32; 256];
            edits
                .iter()
                .filter(|edit| !edit.0)
                .for_each(|edit| counts[cut(edit.1, edit.2).min(255)] += 1);
            counts
                .iter()
                .filter(|&&count| count > 0)
                .map(|&count| -f64::from(count) * log2(count.into()))
                .sum::<f64>()
        };
        let by_keep = spread(|keep, _| keep) + tune("KEEPBIAS", 0.3) * (edits.len() as f64)
            < spread(|_, drop| drop);

        let mut weights = FxHashMap::<_, u32>::default();
        let mut distinct = Vec::new();
        for (of_heads, keep, drop, suffix) in &edits {
            let by_keep =
                (*of_heads && tune("HEADKEEP", 1.0) > 0.0 || by_keep) && *keep <= symbols::MAX_CUT;
            let key = (
                by_keep,
                if by_keep { *keep } else { *drop },
                &text[suffix.clone()],
            );
            let weight = weights.entry(key).or_default();
            if *weight == 0 {
                distinct.push(key);
            }
            *weight += 1;
        }
        let (mut corpus, mut tokens) = (Corpus::default(), Vec::new());
        for key @ (by_keep, cut, suffix) in distinct {
            let edit = Edit {
                keep: cut,
                drop: cut,
                suffix,
            };
            symbols::spell(&edit, by_keep, &mut tokens, |tokens| {
                corpus.push(tokens.iter().copied(), weights[&key])
            });
        }
        let slots = heap_allowance(self.terms.suffix_bytes() as f64 * 0.5) / SLOT_BYTES;
        let prices = Prices {
            alphabet: symbols::ALPHABET,
            max_symbols: if multi {
                (slots / 4).min(tune("MAXSYM", 8000.0) as usize)
            } else {
                0
            },
            max_len: PIECE_LEN,
            symbol_bits: (tune("SYMBITS", 30.0) / every as f64).max(tune("SYMMIN", 16.0)),
            step_bits: tune("STEP", 1.0),
        };
        let mut vocabulary = learn_symbols(&corpus, prices);
        vocabulary.truncate(MAX_TEXT.min(slots * SLOT_BYTES / 3));
        Ok((vocabulary, by_keep))
    }

    fn spell_symbols(&self, job: usize, parser: &Parser, by_keep: bool) -> Result<Runs> {
        let (mut tokens, mut buffer) = (Vec::new(), ParseBuffer::default());
        let head_keep = tune("HEADKEEP", 1.0) > 0.0;
        self.spell(job, |edit, of_heads, out| {
            symbols::spell(
                edit,
                by_keep || of_heads && head_keep,
                &mut tokens,
                |tokens| {
                    parser.parse(tokens, &mut buffer, |symbol| out.push(symbol));
                },
            );
        })
    }

    /// The runs of a job. `spell_edit` is also told whether the edit is of a head.
    fn spell(
        &self,
        job: usize,
        mut spell_edit: impl FnMut(&Edit, bool, &mut Vec<u16>),
    ) -> Result<Runs> {
        let depths = self.shape.levels().len();
        let mut runs = Runs {
            heads: Vec::new(),
            levels: vec![Vec::new(); depths],
        };
        for_each_term(self.terms, &self.shape, self.groups_of(job), |stored| {
            let below = match stored {
                Stored::Head(head) => {
                    runs.heads.push(head.to_vec());
                    0
                }
                Stored::Edit { depth, edit } => {
                    spell_edit(&edit, depth + 1 < depths, &mut runs.levels[depth]);
                    depth + 1
                }
            };
            runs.levels[below..]
                .iter_mut()
                .for_each(|level| level.push(MARK));
        })?;
        Ok(runs)
    }

    /// The bytes of each group: its directory and its runs.
    fn pack<C: Codec>(
        &self,
        runs: &Runs,
        write_run: impl Fn(bool, &[u16], &mut BitWriter),
    ) -> PackedJob {
        let levels = self.shape.levels();
        let mut runs_of_level: Vec<_> = (0..levels.len())
            .map(|depth| runs.of_level(depth))
            .collect();
        let (mut out, mut body) = (BitWriter::default(), BitWriter::default());
        let (mut group_starts, mut run_starts) = (Vec::new(), Vec::new());
        for _ in &runs.heads {
            run_starts.clear();
            for (depth, level) in levels.iter().enumerate() {
                for _ in 0..self.shape.group_size() / (level.fanout * level.stride) {
                    run_starts.push(body.len() / C::ALIGNMENT);
                    write_run(
                        depth + 1 < levels.len(),
                        runs_of_level[depth].next().unwrap_or_default(),
                        &mut body,
                    );
                }
            }
            group_starts.push(out.len() / 8);
            let width = bit_width(run_starts[run_starts.len() - 1]);
            out.write(width.into(), WIDTH_BITS);
            run_starts[1..]
                .iter()
                .for_each(|&start| out.write(start, width));
            out.write(0, (out.len().wrapping_neg() % C::ALIGNMENT) as u32);
            out.append(&mut body);
            out.align();
        }
        PackedJob {
            heads: runs.heads.clone(),
            group_starts,
            bytes: out.finish(),
        }
    }

    fn write_groups(
        &self,
        work: impl Fn(usize) -> Result<PackedJob> + Sync,
        sections: &mut Sections,
    ) -> Result<()> {
        let last = self.terms.last();
        let prefix_len = self
            .terms
            .read(0..1)
            .next()?
            .map_or(0, |(first, _)| common_prefix(first, last));
        let mut heads = HeadsWriter::new(&last[..prefix_len]);
        let (mut group_starts, mut groups) = (Vec::new(), Vec::new());
        map_in_order(self.jobs(), work, |job| {
            let job = job?;
            job.heads.iter().for_each(|head| heads.push(head));
            group_starts.extend(
                job.group_starts
                    .iter()
                    .map(|start| start + groups.len() as u64),
            );
            groups.extend_from_slice(&job.bytes);
            Ok::<_, Error>(())
        })?;
        groups.extend([0; PADDING]);
        heads.finish(sections);
        sections.add(GROUP_STARTS, Packed::encode(&group_starts));
        sections.add(GROUPS, groups);
        Ok(())
    }
}

struct PackedJob {
    heads: Vec<Vec<u8>>,
    group_starts: Vec<u64>,
    bytes: Vec<u8>,
}
