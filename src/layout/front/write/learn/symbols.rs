//! Learning the symbols of the terms that are stored as text.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::block_size::bits_saved_by_context;
use crate::huffman::{Corpus, Prices, Vocabulary, learn_symbols, log2};
use crate::layout::front::codec::piece::PIECE_LEN;
use crate::layout::front::codec::symbols::FIELD;
use crate::layout::front::write::encode::fields::Fields;
use crate::layout::front::write::encode::groups::{BlockSize, for_each_group};
use crate::layout::front::write::encode::parser::{self, CutRule, Part};
use crate::layout::front::write::terms::Text;

pub(super) const MAX_SYMBOLS: usize = 20_000;
/// About what storing a symbol takes.
const SYMBOL_BITS: f64 = 36.0;
/// The bits that it is worth to spare a reader one lookup. Above log2(e), even noise gets symbols.
const STEP_BITS: f64 = 1.0;

/// What is learned from the terms that are to be text.
pub(super) struct TextModel {
    pub(super) rule: CutRule,
    pub(super) vocabulary: Vocabulary,
    /// About what a term takes, without its share of a block.
    pub(super) term_bits: f64,
}

impl TextModel {
    /// `texts` are one part in `scale` of the whole.
    pub(super) fn learn(
        texts: &[Text],
        fields: &Fields,
        scale: f64,
        multi: bool,
        fixed: Option<BlockSize>,
    ) -> Self {
        let rule = best_cut_rule(texts);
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
                Part::Field {
                    rule_index, text, ..
                } => {
                    field_bits += u64::from(fields.alphabet(rule_index).width(text.len()));
                }
            });
        };
        for (terms, range) in texts {
            for_each_group(
                terms,
                range.clone(),
                fixed.unwrap_or(BlockSize::USUAL),
                |group| {
                    (0..group.blocks())
                        .flat_map(|block| group.edits(block))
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
        let predicted = if multi {
            bits_saved_by_context(&in_blocks)
        } else {
            0.0
        };
        let term_bits =
            ((vocabulary.corpus_bits() + field_bits as f64) / terms - predicted).max(1.0);
        Self {
            rule,
            vocabulary,
            term_bits,
        }
    }
}

/// The rule by which the cuts of these terms vary least.
fn best_cut_rule(texts: &[Text]) -> CutRule {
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
