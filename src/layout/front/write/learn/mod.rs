//! What a small sample of the terms tells: how to cut, which symbols and alphabets pay, and the size of blocks.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

mod alphabets;
mod block_size;
pub(super) mod codes;
mod sample;

use crate::error::Result;
use crate::huffman::{Corpus, Prices, Vocabulary, learn_symbols, log2};
use crate::layout::front::codec::alphabet::Alphabet;
use crate::layout::front::codec::piece::PIECE_LEN;
use crate::layout::front::codec::symbols::FIELD;
use crate::layout::front::write::encode::fields::Fields;
use crate::layout::front::write::encode::groups::{BlockSize, for_each_group};
use crate::layout::front::write::encode::numbers::{NumberFinder, Stretch};
use crate::layout::front::write::encode::parser::{self, CutRule, Part, Speller};
use crate::layout::front::write::encode::text_cost::Judge;
use crate::layout::front::write::terms::{Text, bytes_in};
use crate::layout::spool::Spool;
use block_size::bits_foreseen;
use codes::heap_allowance;
use sample::Sample;

const MAX_SYMBOLS: usize = 20_000;
/// The most tokens in all the symbols, which opening a remote file has to fetch.
const MAX_TOKENS: usize = 160 << 10;
/// The tokens from which symbols are learned only to tell whether digits are better left as text.
const JUDGE_TOKENS: usize = 150_000;
/// About what storing a symbol takes.
const SYMBOL_BITS: f64 = 36.0;
/// The bits that it is worth to spare a reader one lookup. Above log2(e), even noise gets symbols.
const STEP_BITS: f64 = 1.0;

pub(super) struct Study {
    pub(super) block_size: BlockSize,
    pub(super) speller: Speller,
    pub(super) alphabets: Vec<Alphabet>,
    pub(super) numbers: Option<NumberFinder>,
}

impl Study {
    /// Only `multi` learns symbols and alphabets. A `fixed` block size rules out numbers, which have no blocks.
    pub(super) fn of(spool: &Spool, multi: bool, fixed: Option<BlockSize>) -> Result<Self> {
        let sample = Sample::of(spool)?;
        let mut texts: Vec<_> = sample
            .windows
            .iter()
            .map(|terms| (terms, 0..terms.len()))
            .collect();
        let (mut fields, mut numbers) = (Fields::default(), None);
        let mut alphabets = if multi {
            alphabets::learn(&sample.windows)
        } else {
            Vec::new()
        };
        if !alphabets.is_empty() {
            let every = sample.tokens.div_ceil(JUDGE_TOKENS);
            let few: Vec<_> = texts.iter().step_by(every).cloned().collect();
            let as_text = Lesson::learn(&few, &fields, sample.scale * every as f64, multi, fixed);
            let finder =
                NumberFinder::new(&alphabets, Judge::new(as_text.rule, &as_text.vocabulary));
            // The search for numbers takes time, which less than a twentieth of the bytes would not repay.
            let has_numbers =
                fixed.is_none() && 20 * bytes_in(&text_in(&finder, &few)) < 19 * bytes_in(&few);
            if has_numbers {
                texts = text_in(&finder, &texts);
            }
            fields = Fields::learn(&alphabets, &texts, &finder.judge);
            numbers = has_numbers.then_some(finder);
            if !has_numbers && fields.is_empty() {
                alphabets.clear();
            }
        }

        let Lesson {
            rule,
            mut vocabulary,
            term_bits,
        } = Lesson::learn(&texts, &fields, sample.scale, multi, fixed);
        // Symbols take their text of a reader's heap, and the rest is for its tables.
        vocabulary.truncate(
            MAX_SYMBOLS,
            MAX_TOKENS.min(heap_allowance(term_bits * spool.len() as f64) / 2),
        );
        let mean_len = spool.term_bytes() as f64 / spool.len().max(1) as f64;
        Ok(Self {
            block_size: fixed
                .unwrap_or_else(|| block_size::block_size(&texts, term_bits, mean_len)),
            speller: Speller::new(rule, fields, &vocabulary),
            alphabets,
            numbers,
        })
    }
}

/// What is left of whole `windows` once their numbers are taken out.
fn text_in<'a>(finder: &NumberFinder, windows: &[Text<'a>]) -> Vec<Text<'a>> {
    let text = |&(terms, _): &Text<'a>| {
        let stretches = NumberFinder::split(Some(finder), terms).into_iter();
        stretches.filter_map(move |stretch| match stretch {
            Stretch::Text(range) => Some((terms, range)),
            Stretch::Numbers(_) => None,
        })
    };
    windows.iter().flat_map(text).collect()
}

/// What is learned from the terms that are to be text.
struct Lesson {
    rule: CutRule,
    vocabulary: Vocabulary,
    /// About what a term takes, without its share of a block.
    term_bits: f64,
}

impl Lesson {
    fn learn(
        texts: &[Text],
        fields: &Fields,
        scale: f64,
        multi: bool,
        fixed: Option<BlockSize>,
    ) -> Self {
        let rule = steadiest_cut(texts);
        let terms: usize = texts.iter().map(|(_, range)| range.len()).sum();

        // Each distinct part is learned from once, by its weight.
        let mut numbers = FxHashMap::with_capacity_and_hasher(terms / 2, Default::default());
        let (mut distinct, mut in_blocks, mut field_bits) = (Vec::new(), Vec::new(), 0);
        let mut learn_from = |(edit, start)| {
            parser::split(&edit, start, rule, fields, |part| match part {
                Part::Text { cut, text, ends } => {
                    let number = match numbers.entry(part) {
                        Entry::Occupied(known) => *known.get(),
                        Entry::Vacant(new) => {
                            distinct.push((cut, text, ends, 0));
                            *new.insert(distinct.len() as u32 - 1)
                        }
                    };
                    distinct[number as usize].3 += 1;
                    in_blocks.push(number);
                }
                Part::Field { place, text, .. } => {
                    field_bits += u64::from(fields.alphabet(place).width(text.len()));
                }
            });
        };
        for (terms, range) in texts {
            for_each_group(
                terms,
                range.clone(),
                fixed.unwrap_or(BlockSize::USUAL),
                |cut| {
                    (0..cut.blocks())
                        .flat_map(|block| cut.edits(block))
                        .for_each(&mut learn_from);
                },
            );
        }
        drop(numbers);
        let (mut corpus, mut tokens) = (Corpus::default(), Vec::new());
        for (cut, text, ends, weight) in distinct {
            parser::put_tokens(cut, text, ends, &mut tokens);
            corpus.push(tokens.iter().copied(), weight);
        }
        let prices = Prices {
            alphabet: FIELD.into(),
            max_symbols: if multi { MAX_SYMBOLS } else { 0 },
            max_len: PIECE_LEN,
            // A sample's rare pairs are mostly chance, so they get no more than twice the credit.
            symbol_bits: SYMBOL_BITS / scale.clamp(1.0, 2.0),
            step_bits: STEP_BITS,
        };
        let vocabulary = learn_symbols(&corpus, prices);

        let terms = terms.max(1) as f64;
        let foreseen = if multi {
            bits_foreseen(&in_blocks)
        } else {
            0.0
        };
        let term_bits =
            ((vocabulary.corpus_bits() + field_bits as f64) / terms - foreseen).max(1.0);
        Self {
            rule,
            vocabulary,
            term_bits,
        }
    }
}

/// The rule by which the cuts of these terms vary least.
fn steadiest_cut(texts: &[Text]) -> CutRule {
    // The first terms of each window are enough.
    let edits = texts.iter().flat_map(|(terms, range)| {
        range
            .clone()
            .skip(1)
            .take(100)
            .map(|index| terms.edit(index))
    });
    let bits = |rule: CutRule| {
        let mut counts = [0u32; FIELD as usize];
        edits
            .clone()
            .for_each(|edit| counts[usize::from(rule.cut(&edit).0)] += 1);
        let counts = counts.into_iter().filter(|&count| count > 0).map(f64::from);
        counts.map(|count| -count * log2(count)).sum::<f64>()
    };
    let rated = [usize::MAX, 24, 12, 6, 0]
        .map(|keep_from| CutRule { keep_from })
        .map(|rule| (bits(rule), rule));
    rated
        .into_iter()
        .fold(
            rated[0],
            |best, other| if other.0 < best.0 { other } else { best },
        )
        .1
}
