//! What a small sample of the terms tells: how to cut, which symbols pay, and the best shape.

use std::collections::hash_map::Entry;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::model::slot_allowance;
use super::runs::{Stored, for_each_term};
use super::{USUAL_SHAPE, tokens_in, tune};
use crate::Result;
use crate::front::Shape;
use crate::front::machine::{MAX_TEXT, SLOT_BYTES};
use crate::front::piece::{Edit, PIECE_LEN};
use crate::front::symbols::{self, Cut, MAX_CUT};
use crate::huffman::{Corpus, Prices, Vocabulary, learn_symbols, log2};
use crate::spool::Spool;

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

        // A guess at the file's size, as its real one depends on the symbols.
        let slots = slot_allowance(terms.suffix_bytes() as f64 * 4.0, 0);
        let prices = Prices {
            alphabet: symbols::ALPHABET,
            max_symbols: if multi {
                (slots / 4).min(tune("MAXSYM", 8000.0) as usize)
            } else {
                0
            },
            max_len: PIECE_LEN,
            symbol_bits: (tune("SYMBITS", 30.0) / sample.scale).max(tune("SYMMIN", 16.0)),
            step_bits: tune("STEP", 1.0),
        };
        let mut vocabulary = learn_symbols(&corpus, prices);
        vocabulary.truncate(MAX_TEXT.min(slots * SLOT_BYTES / 3));

        let foreseen = if multi {
            bits_foreseen(&block_edits)
        } else {
            0.0
        };
        let shape = sample
            .costs(vocabulary.corpus_bits(), foreseen)
            .best_shape(terms.term_bytes() as f64 / terms.len().max(1) as f64);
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
        let budget = (tokens_in(terms) / tune("SHARE", 16.0) as u64)
            .clamp(tune("SAMPLE", 160_000.0) as u64, 400_000);
        let every = tokens_in(terms).div_ceil(budget).max(1);
        let mut sample = Self {
            scale: every as f64,
            ..Self::default()
        };
        // Long terms come in short stretches, so that there are many.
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
                        sample.tail_bytes +=
                            crate::front::heads::split(&head[prefix_len..]).1.len();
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

    /// Whichever varies less. A drop tells more about the suffix, so it gets a head start.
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
        if tune("V", 0.0) > 0.0 {
            eprintln!(
                "  heads {of_heads} keep {:.2} drop {:.2}",
                bits(|edit| edit.keep),
                bits(|edit| edit.drop)
            );
        }
        if bits(|edit| edit.keep) + tune("KEEPBIAS", 0.0) < bits(|edit| edit.drop) {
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

/// The mean bits that knowing the edit before saves on each of `edits`.
///
/// Each is predicted from all the others, so that a small sample promises no more than it holds.
fn bits_foreseen(edits: &[u32]) -> f64 {
    let mut counts = vec![0u32; edits.iter().max().map_or(0, |&last| last as usize + 1)];
    edits.iter().for_each(|&edit| counts[edit as usize] += 1);
    let mut pairs = FxHashMap::<_, u32>::default();
    for pair in edits.windows(2).filter(|pair| counts[pair[0] as usize] > 1) {
        *pairs
            .entry((
                pair[0],
                if counts[pair[1] as usize] > 1 {
                    pair[1]
                } else {
                    u32::MAX
                },
            ))
            .or_default() += 1;
    }
    // Whole numbers add up alike in any order.
    let saved = pairs.iter().map(|(&(before, edit), &together)| {
        const DOUBT: f64 = 4.0;
        let others = |edit: u32| f64::from(counts[edit as usize] - 1);
        let expected = if together > 1 && edit != u32::MAX {
            others(edit) / edits.len() as f64
        } else {
            f64::INFINITY
        };
        let odds = (f64::from(together - 1) / expected + DOUBT) / (others(before) + DOUBT);
        (f64::from(together) * log2(odds.max(0.5)) * 256.0) as i64
    });
    saved.sum::<i64>().max(0) as f64 / 256.0 / edits.len().max(1) as f64
}

/// What an edit in a block, an edit of a head and a group's tail take.
#[derive(Debug)]
struct Costs {
    term_bits: f64,
    head_bits: f64,
    tail_bits: f64,
    /// How many times longer the edit of a head takes to read.
    head_time: f64,
}

impl Costs {
    /// The quickest shape whose heads and offsets stay within their share of the file.
    fn best_shape(&self, mean_len: f64) -> Shape {
        if tune("V", 0.0) > 0.0 {
            eprintln!("  {self:.1?}");
        }
        let allowed = tune("A", 1.08) * self.term_bits.sqrt() * (mean_len / 24.0).clamp(1.0, 2.5);
        let excess = |shape: &Shape| {
            let terms = shape.group_size() as f64;
            let offset_bits = log2(terms * self.term_bits) + 1.0;
            let block_bits = offset_bits + self.head_bits - self.term_bits;
            // A key and its share of the index, a start, a tail's length, a width and padding.
            let group_bits = 72.0 + 20.0 + 8.0 + 10.0 + self.tail_bits - self.head_bits;
            (block_bits / f64::from(shape.block_size) + group_bits / terms - allowed).max(0.0)
        };
        let time =
            |shape: &Shape| f64::from(shape.block_size) + f64::from(shape.blocks) * self.head_time;
        let shapes = (2..=32)
            .flat_map(|block_size| (2..=32).map(move |blocks| Shape { block_size, blocks }));
        let rated = shapes.map(|shape| ((excess(&shape), time(&shape)), shape));
        rated
            .reduce(|best, other| if other.0 < best.0 { other } else { best })
            .map_or(USUAL_SHAPE, |(_, shape)| shape)
    }
}
