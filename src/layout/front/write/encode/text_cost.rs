//! Pricing edits as text, which numbers and fields have to beat.

use super::parser::{CutRule, put_tokens};
use crate::huffman::{ParseBuffer, Parser, Vocabulary};
use crate::layout::front::codec::piece::Edit;

/// Tells what anything would take as text, by a vocabulary that was learned from all the terms.
pub(crate) struct Judge {
    rule: CutRule,
    parser: Parser,
    bits: Vec<f64>,
}

impl Judge {
    pub(crate) fn new(rule: CutRule, vocabulary: &Vocabulary) -> Self {
        Self {
            rule,
            parser: vocabulary.parser(),
            bits: vocabulary.symbol_bits().collect(),
        }
    }

    pub(crate) fn start(&self) -> Pricing<'_> {
        Pricing {
            judge: self,
            tokens: Vec::new(),
            buffer: ParseBuffer::default(),
        }
    }
}

/// A [`Judge`] with one thread's working memory.
pub(crate) struct Pricing<'a> {
    judge: &'a Judge,
    tokens: Vec<u16>,
    buffer: ParseBuffer,
}

impl Pricing<'_> {
    /// The first token of `edit`.
    pub(crate) fn cut(&self, edit: &Edit) -> u16 {
        self.judge.rule.cut(edit).0
    }

    pub(crate) fn bits(&mut self, cut: Option<u16>, text: &[u8], ends: bool) -> f64 {
        put_tokens(cut, text, ends, &mut self.tokens);
        let mut bits = 0.0;
        self.judge
            .parser
            .parse(&self.tokens, &mut self.buffer, |symbol| {
                bits += self.judge.bits[usize::from(symbol)]
            });
        bits
    }
}
