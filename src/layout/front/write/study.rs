//! What a small sample of the terms tells: how to cut, which symbols pay, and the best shape.

use std::collections::hash_map::Entry;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::costs::{Costs, bits_foreseen};
use super::model::slot_allowance;
use super::runs::{Stored, for_each_term};
use super::{USUAL_SHAPE, tokens_in};
use crate::error::Result;
use crate::huffman::{Corpus, Prices, Vocabulary, learn_symbols, log2};
use crate::layout::front::machine::{MAX_TEXT, SLOT_BYTES};
use crate::layout::front::piece::{Edit, PIECE_LEN};
use crate::layout::front::symbols::{self, Cut, MAX_CUT};
use crate::layout::front::{Shape, heads};
use crate::layout::spool::Spool;

/// The sample is an eighth of the tokens, within these bounds.
const SAMPLE_TOKENS: (u64, u64) = (120_000, 400_000);
const MAX_SYMBOLS: usize = 6000;
/// About what storing a symbol takes.
const SYMBOL_BITS: f64 = 30.0;
/// The bits that it is worth to spare a reader one lookup. Above log2(e), even noise gets symbols.
const STEP_BITS: f64 = 1.0;

/// How the edits of heads and of blocks say where they cut.
#[derive(Clone, Copy)]
pub(super) struct Cuts {
    heads: Cut,
    blocks: Cut,
}

impl Cuts {
    #[inline]
    pub(super) fn of(self, head: bool) -> Cut {
        if head { self.heads } else { self.blocks }
    }
}

pub(super) struct Study {
    pub(super) cuts: Cuts,
    pub(super) vocabulary: Vocabulary,
    pub(super) shape: Shape,
}

impl Study {
    pub(super) fn of(terms: &Spool, prefix_len: usize, multi: bool) -> Result<Self> {
        let sample = Sample::of(terms, prefix_len)?;
        let cuts = Cuts {
            heads: sample.steadier_cut(true),
            blocks: sample.steadier_cut(false),
        };
        let (corpus, block_edits) = sample.corpus(cuts);

        let prices = Prices {
            alphabet: symbols::ALPHABET,
            max_symbols: if multi { MAX_SYMBOLS } else { 0 },
            max_len: PIECE_LEN,
            symbol_bits: (SYMBOL_BITS / sample.scale).max(SYMBOL_BITS / 2.0),
            step_bits: STEP_BITS,
        };
        let mut vocabulary = learn_symbols(&corpus, prices);

        let foreseen = if multi {
            bits_foreseen(&block_edits)
        } else {
            0.0
        };
        let costs = sample.costs(vocabulary.corpus_bits(), foreseen);
        // A symbol takes a few of a reader's slots, and its text some of the same allowance.
        let slots = slot_allowance(costs.term_bits * terms.len() as f64, 0);
        vocabulary.truncate(slots / 4, MAX_TEXT.min(slots * SLOT_BYTES / 4));
        let shape = costs.best_shape(terms.term_bytes() as f64 / terms.len().max(1) as f64);
        Ok(Self {
            cuts,
            vocabulary,
            shape,
        })
    }
}

struct SampledEdit {
    of_head: bool,
    keep: usize,
    drop: usize,
    suffix: Range<usize>,
}

/// Edits from all over the list, as they would be in the usual shape.
#[derive(Default)]
struct Sample {
    edits: Vec<SampledEdit>,
    suffixes: Vec<u8>,
    group_heads: usize,
    tail_bytes: usize,
    /// How many times larger than the sample the whole is.
    scale: f64,
}

impl Sample {
    fn of(terms: &Spool, prefix_len: usize) -> Result<Self> {
        let budget = (tokens_in(terms) / 8).clamp(SAMPLE_TOKENS.0, SAMPLE_TOKENS.1);
        let every = tokens_in(terms).div_ceil(budget).max(1);
        let mut sample = Self {
            scale: every as f64,
            ..Self::default()
        };
        // At least 128 stretches of groups, evenly spaced.
        let groups = terms.len().div_ceil(USUAL_SHAPE.group_size());
        let stretch = if every == 1 {
            groups.max(1)
        } else {
            (groups / every / 128).max(1)
        };
        for first in (0..groups).step_by((every * stretch) as usize) {
            for_each_term(
                terms,
                USUAL_SHAPE,
                first..first + stretch,
                |stored| match stored {
                    _ if (sample.suffixes.len() + sample.edits.len()) as u64 > 4 * budget => {}
                    Stored::GroupHead(head) => {
                        sample.group_heads += 1;
                        sample.tail_bytes += heads::split(&head[prefix_len..]).1.len();
                    }
                    Stored::BlockHead(edit) => sample.push(&edit, true),
                    Stored::InBlock(edit) => sample.push(&edit, false),
                },
            )?;
        }
        Ok(sample)
    }

    fn push(&mut self, edit: &Edit, of_head: bool) {
        let start = self.suffixes.len();
        self.suffixes.extend_from_slice(edit.suffix);
        self.edits.push(SampledEdit {
            of_head,
            keep: edit.keep,
            drop: edit.drop,
            suffix: start..self.suffixes.len(),
        });
    }

    fn edits(&self, of_heads: bool) -> impl Iterator<Item = &SampledEdit> {
        self.edits
            .iter()
            .filter(move |edit| edit.of_head == of_heads)
    }

    /// Whichever varies less.
    fn steadier_cut(&self, of_heads: bool) -> Cut {
        let bits = |cut: fn(&SampledEdit) -> usize| {
            let mut counts = [0u32; MAX_CUT + 1];
            self.edits(of_heads)
                .for_each(|edit| counts[cut(edit).min(MAX_CUT)] += 1);
            let total = f64::from(counts.iter().sum::<u32>());
            let shares = counts
                .iter()
                .filter(|&&count| count > 0)
                .map(|&count| f64::from(count) / total);
            shares.map(|share| -share * log2(share)).sum::<f64>()
        };
        if bits(|edit| edit.keep) < bits(|edit| edit.drop) {
            Cut::Keep
        } else {
            Cut::Drop
        }
    }

    /// The distinct edits in tokens, and the edits of blocks as numbers of distinct ones.
    fn corpus(&self, cuts: Cuts) -> (Corpus, Vec<u32>) {
        let mut numbers =
            FxHashMap::with_capacity_and_hasher(self.edits.len() / 2, Default::default());
        let (mut distinct, mut block_edits) = (Vec::new(), Vec::new());
        for sampled in &self.edits {
            let edit = Edit {
                keep: sampled.keep,
                drop: sampled.drop,
                suffix: &self.suffixes[sampled.suffix.clone()],
            };
            let cut = cuts.of(sampled.of_head);
            let amount = if cut.keeps(&edit) {
                !edit.keep
            } else {
                edit.drop
            };
            let number = match numbers.entry((amount, edit.suffix)) {
                Entry::Occupied(known) => *known.get(),
                Entry::Vacant(new) => {
                    distinct.push((edit, cut, 0));
                    *new.insert(distinct.len() as u32 - 1)
                }
            };
            distinct[number as usize].2 += 1;
            block_edits.extend((!sampled.of_head).then_some(number));
        }
        let (mut corpus, mut tokens) = (Corpus::default(), Vec::new());
        for (edit, cut, weight) in distinct {
            symbols::spell(&edit, cut, &mut tokens, |tokens| {
                corpus.push(tokens.iter().copied(), weight)
            });
        }
        (corpus, block_edits)
    }

    /// The costs, given the bits of all the sample's edits, and those that context saves on one in a block.
    fn costs(&self, bits: f64, foreseen: f64) -> Costs {
        let mean_tokens = |of_heads| {
            let (count, bytes) = self.edits(of_heads).fold((0, 0), |(count, bytes), edit| {
                (count + 1, bytes + edit.suffix.len())
            });
            1.0 + bytes as f64 / count.max(1) as f64
        };
        let token_bits = bits / (self.edits.len() + self.suffixes.len()).max(1) as f64;
        let (head, term) = (mean_tokens(true), mean_tokens(false));
        Costs {
            term_bits: (term * token_bits - foreseen).max(1.0),
            head_bits: head * token_bits,
            tail_bits: 8.0 * self.tail_bytes as f64 / self.group_heads.max(1) as f64,
            head_time: head / term,
        }
    }
}
