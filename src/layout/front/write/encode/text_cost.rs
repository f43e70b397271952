//! The cost model for text: the bits that numbers and fields have to beat.

use super::parser::{CutRule, put_tokens};
use crate::huffman::{ParseBuffer, Parser, Vocabulary};
use crate::layout::front::codec::piece::Edit;

/// Estimates the bits of any text, with a vocabulary that was learned without numbers or fields.
pub(crate) struct TextCost {
    rule: CutRule,
    parser: Parser,
    bits: Vec<f64>,
}

impl TextCost {
    pub(crate) fn new(rule: CutRule, vocabulary: &Vocabulary) -> Self {
        Self {
            rule,
            parser: vocabulary.parser(),
            bits: vocabulary.symbol_bits().collect(),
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
