//! Learning the symbols of the terms that are stored as text.

use rustc_hash::FxHashMap;

use super::block_size::bits_saved_by_context;
use crate::huffman::{Corpus, Prices, Vocabulary, learn_symbols, log2};
use crate::layout::front::codec::piece::PIECE_LEN;
use crate::layout::front::codec::symbols::FIELD;
use crate::layout::front::write::encode::fields::Fields;
use crate::layout::front::write::encode::groups::{BlockSize, for_each_group};
use crate::layout::front::write::encode::parser::{self, CutRule, Part};
use crate::layout::front::write::encode::phrases::Phrases;
use crate::layout::front::write::terms::{Text, bytes_in};

pub(super) const MAX_SYMBOLS: usize = 20_000;
/// About what storing a symbol takes.
const SYMBOL_BITS: f64 = 36.0;
/// The bits that it is worth to spare a reader one lookup. Above log2(e), even noise gets symbols.
const STEP_BITS: f64 = 1.0;

/// What is learned from the terms that are to be text.
pub(super) struct TextModel {
    pub(super) rule: CutRule,
    pub(super) vocabulary: Vocabulary,
    /// About what a term takes, without its share of a block, and the symbols of text in it.
    pub(super) term_bits: f64,
    pub(super) term_symbols: f64,
    /// The share of the tokens that links stand for, and that fields do.
    pub(super) link_share: f64,
    pub(super) field_share: f64,
}

impl TextModel {
    /// `texts` are one part in `scale` of the whole.
    pub(super) fn learn(
        texts: &[Text],
        phrases: &Phrases,
        fields: &Fields,
        scale: f64,
        multi: bool,
        fixed: Option<BlockSize>,
    ) -> Self {
        let rule = best_cut_rule(texts);
        let terms: usize = texts.iter().map(|(_, range)| range.len()).sum();

        let mut tally = Tally::new(phrases, fields, terms);
        for (terms, range) in texts {
            let size = fixed.unwrap_or(BlockSize::USUAL);
            for_each_group(terms, range.clone(), size, |group| {
                for (edit, start) in (0..group.blocks()).flat_map(|block| group.edits(block)) {
                    parser::split(&edit, start, rule, phrases, fields, |part| tally.add(part));
                }
            });
        }
        let corpus = tally.take_corpus();
        let prices = Prices {
            alphabet: FIELD.into(),
            max_symbols: if multi { MAX_SYMBOLS } else { 0 },
            max_len: PIECE_LEN,
            // A sample's rare pairs are mostly chance, so they get no more than twice the credit.
            symbol_bits: SYMBOL_BITS / scale.clamp(1.0, 2.0),
            step_bits: STEP_BITS,
        };
        let vocabulary = learn_symbols(&corpus, prices);

        let tokens = (bytes_in(texts) + 2 * terms).max(1) as f64;
        let bits = vocabulary.corpus_bits() + tally.field_bits as f64 + tally.link_bits();
        let predicted = if multi {
            bits_saved_by_context(&tally.in_order)
        } else {
            0.0
        };
        Self {
            rule,
            term_symbols: vocabulary.corpus_symbols() as f64 / terms.max(1) as f64,
            vocabulary,
            term_bits: (bits / terms.max(1) as f64 - predicted).max(1.0),
            link_share: tally.link_tokens as f64 / tokens,
            field_share: tally.field_tokens as f64 / tokens,
        }
    }
}

/// Counts the parts of a sample's edits.
struct Tally<'a> {
    phrases: &'a Phrases,
    fields: &'a Fields,
    /// Each distinct part of text with its uses, so that it is learned from only once.
    texts: Vec<(Part<'a>, u32)>,
    numbers: FxHashMap<Part<'a>, u32>,
    /// The number of each part of text, as they came.
    in_order: Vec<u32>,
    /// How often each link starts a phrase, and how many links follow another.
    first_links: Vec<u32>,
    later_links: u64,
    is_in_phrase: bool,
    link_tokens: usize,
    field_tokens: usize,
    field_bits: u64,
}

impl<'a> Tally<'a> {
    fn new(phrases: &'a Phrases, fields: &'a Fields, terms: usize) -> Self {
        Self {
            phrases,
            fields,
            texts: Vec::new(),
            numbers: FxHashMap::with_capacity_and_hasher(terms / 2, Default::default()),
            in_order: Vec::new(),
            first_links: vec![0; phrases.links().len()],
            later_links: 0,
            is_in_phrase: false,
            link_tokens: 0,
            field_tokens: 0,
            field_bits: 0,
        }
    }

    fn add(&mut self, part: Part<'a>) {
        match part {
            Part::Text { .. } => {
                let number = *self.numbers.entry(part).or_insert_with(|| {
                    self.texts.push((part, 0));
                    self.texts.len() as u32 - 1
                });
                self.texts[number as usize].1 += 1;
                self.in_order.push(number);
            }
            Part::Field {
                rule_index, text, ..
            } => {
                self.field_tokens += text.len();
                self.field_bits += u64::from(self.fields.alphabet(rule_index).width(text.len()));
            }
            Part::Link(link) => {
                self.link_tokens += self.phrases.links()[link].text.len().saturating_sub(2);
                match self.is_in_phrase {
                    true => self.later_links += 1,
                    false => self.first_links[link] += 1,
                }
            }
        }
        self.is_in_phrase = matches!(part, Part::Link(_));
    }

    fn take_corpus(&mut self) -> Corpus {
        self.numbers = FxHashMap::default();
        let (mut corpus, mut tokens) = (Corpus::default(), Vec::new());
        for (part, uses) in std::mem::take(&mut self.texts) {
            if let Part::Text { cut, text, ends } = part {
                parser::put_tokens(cut, text, ends, &mut tokens);
                corpus.push(tokens.iter().copied(), uses);
            }
        }
        corpus
    }

    /// Each link takes a bit, and the first of a phrase also says which phrase it is.
    fn link_bits(&self) -> f64 {
        let all = f64::from(self.first_links.iter().sum::<u32>());
        let used = self.first_links.iter().filter(|&&uses| uses > 0);
        let bits = used.map(|&uses| f64::from(uses) * (1.0 + log2(all / f64::from(uses))));
        bits.sum::<f64>() + self.later_links as f64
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
