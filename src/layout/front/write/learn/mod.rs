//! The first stage: learning a model from samples of the terms.
//!
//! A small [`sample`] gives the [`Model`]: the [`alphabets`] of numbers and fields, the [`symbols`]
//! of text, and the [`block_size`]. Its [`phrases`] take a sample of their own. The Huffman [`codes`]
//! need exact counts, and so come from a large sample that has been parsed with that model.

mod alphabets;
mod block_size;
pub(super) mod codes;
mod heap;
mod phrases;
mod sample;
mod symbols;

use super::encode::fields::Fields;
use super::encode::groups::BlockSize;
use super::encode::numbers::{NumberFinder, Portion};
use super::encode::parser::EditParser;
use super::encode::phrases::Phrases;
use super::encode::text_cost::TextCost;
use super::terms::{Text, bytes_in, tokens_in};
use crate::error::Result;
use crate::layout::front::codec::alphabet::Alphabet;
use crate::layout::spool::Spool;
use heap::heap_allowance;
use phrases::Repeats;
use sample::Sample;
use symbols::{MAX_SYMBOLS, TextModel};

/// The most tokens in all the symbols, which opening a remote file has to fetch.
const MAX_TOKENS: usize = 160 << 10;
/// What links and other symbols may take together: the format's 512 KiB, less a byte for each symbol.
const MAX_RECORD_BYTES: usize = (508 << 10) - MAX_SYMBOLS;
/// The tokens from which symbols are learned only to tell what phrases, numbers and fields would save.
const TEXT_COST_TOKENS: usize = 150_000;

/// All that it takes to group and parse the terms.
pub(super) struct Model {
    pub(super) block_size: BlockSize,
    pub(super) parser: EditParser,
    pub(super) alphabets: Vec<Alphabet>,
    pub(super) numbers: Option<NumberFinder>,
    /// About how many tokens the list has, if each link counts as two.
    pub(super) parsed_tokens: u64,
}

impl Model {
    /// Only `multi` learns symbols, phrases and alphabets. A `fixed` block size rules out numbers, which have no blocks.
    pub(super) fn learn(spool: &Spool, multi: bool, fixed: Option<BlockSize>) -> Result<Self> {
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
        let repeats = if multi { Repeats::find(spool)? } else { None };
        let mut phrases = Phrases::default();
        // Phrases, numbers and fields each have to beat plain text, so that is modelled first.
        if !alphabets.is_empty() || repeats.is_some() {
            let every = sample.tokens.div_ceil(TEXT_COST_TOKENS);
            let few: Vec<_> = texts.iter().step_by(every).cloned().collect();
            let as_text = TextModel::learn(
                &few,
                &phrases,
                &fields,
                sample.scale * every as f64,
                multi,
                fixed,
            );
            let mut text_cost = TextCost::new(as_text.rule, &as_text.vocabulary);
            if let Some(repeats) = repeats {
                repeats.choose(&mut text_cost, &few, as_text.term_bits);
                phrases = text_cost.phrases.clone();
            }
            let finder = NumberFinder::new(&alphabets, text_cost);
            // The search for numbers takes time, which less than a twentieth of the bytes would not repay.
            let has_numbers =
                fixed.is_none() && 20 * bytes_in(&text_in(&finder, &few)) < 19 * bytes_in(&few);
            if has_numbers {
                texts = text_in(&finder, &texts);
            }
            fields = Fields::learn(&alphabets, &texts, &finder.text_cost);
            numbers = has_numbers.then_some(finder);
            if !has_numbers && fields.is_empty() {
                alphabets.clear();
            }
        }

        let TextModel {
            rule,
            mut vocabulary,
            term_bits,
            term_symbols,
            link_share,
            field_share,
        } = TextModel::learn(&texts, &phrases, &fields, sample.scale, multi, fixed);
        // Symbols take their text of a reader's heap, and the rest is for its tables.
        vocabulary.truncate(
            MAX_SYMBOLS,
            MAX_TOKENS
                .min(MAX_RECORD_BYTES - phrases.record_bytes())
                .min(heap_allowance(term_bits * spool.len() as f64) / 2),
        );
        // Digits in fields are read quickly, and so count half towards shorter blocks.
        let mean_len =
            spool.term_bytes() as f64 / spool.len().max(1) as f64 * (1.0 - field_share / 2.0);
        // The head of a block cuts a phrase in two, so shorter blocks would cost too much there.
        let term_symbols = phrases.links().is_empty().then_some(term_symbols);
        let chosen = || block_size::block_size(&texts, term_bits, term_symbols, mean_len);
        Ok(Self {
            block_size: fixed.unwrap_or_else(chosen),
            parser: EditParser::new(rule, phrases, fields, &vocabulary),
            alphabets,
            numbers,
            parsed_tokens: (tokens_in(spool) as f64 * (1.0 - link_share)) as u64,
        })
    }
}

/// What is left of whole `windows` once their numbers are taken out.
fn text_in<'a>(finder: &NumberFinder, windows: &[Text<'a>]) -> Vec<Text<'a>> {
    let text = |&(terms, _): &Text<'a>| {
        let portions = NumberFinder::split(Some(finder), terms).into_iter();
        portions.filter_map(move |portion| match portion {
            Portion::Text(range) => Some((terms, range)),
            Portion::Numbers(_) => None,
        })
    };
    windows.iter().flat_map(text).collect()
}
