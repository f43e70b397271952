//! The cost model for text: the bits that numbers and fields have to beat.

use super::parser::{CutRule, put_tokens};
use super::phrases::{Phrases, gaps};
use crate::huffman::{ParseBuffer, Parser, Vocabulary, log2};
use crate::layout::front::codec::piece::Edit;

/// Estimates the bits of any text, with a vocabulary that was learned without numbers or fields.
pub(crate) struct TextCost {
    rule: CutRule,
    parser: Parser,
    bits: Vec<f64>,
    /// Empty until they have been chosen with this model.
    pub(crate) phrases: Phrases,
}

impl TextCost {
    pub(crate) fn new(rule: CutRule, vocabulary: &Vocabulary) -> Self {
        Self {
            rule,
            parser: vocabulary.parser(),
            bits: vocabulary.symbol_bits().collect(),
            phrases: Phrases::default(),
        }
    }

    pub(crate) fn start(&self) -> Estimator<'_> {
        Estimator {
            text_cost: self,
            tokens: Vec::new(),
            buffer: ParseBuffer::default(),
        }
    }
}

/// A [`TextCost`] with one thread's working memory.
pub(crate) struct Estimator<'a> {
    text_cost: &'a TextCost,
    tokens: Vec<u16>,
    buffer: ParseBuffer,
}

impl Estimator<'_> {
    /// The first token of `edit`.
    pub(crate) fn cut(&self, edit: &Edit) -> u16 {
        self.text_cost.rule.cut(edit).0
    }

    /// The bits of a whole edit, with the model's phrases.
    pub(crate) fn edit_bits(&mut self, edit: &Edit) -> f64 {
        let phrases = &self.text_cost.phrases;
        let (links, mut cut) = (phrases.find(edit.term, edit.keep), Some(self.cut(edit)));
        let mut bits = links.len() as f64;
        for (nth, gap) in gaps(&links, edit.keep..edit.term.len()).enumerate() {
            let is_last = nth == links.len();
            // A link that follows text has to say which phrase it starts.
            if !is_last && (nth == 0 || !gap.is_empty()) {
                bits += log2(phrases.links().len() as f64);
            }
            bits += self.bits(cut.take(), &edit.term[gap], is_last);
        }
        bits
    }

    /// The bits of a part of an edit that has no phrases.
    pub(crate) fn bits(&mut self, cut: Option<u16>, text: &[u8], ends: bool) -> f64 {
        put_tokens(cut, text, ends, &mut self.tokens);
        let mut bits = 0.0;
        self.text_cost
            .parser
            .parse(&self.tokens, &mut self.buffer, |symbol| {
                bits += self.text_cost.bits[usize::from(symbol)]
            });
        bits
    }
}
