//! Parsing edits into symbols.
//!
//! An edit is first [`split`] into links, fields and the text between. Each part of text is written as
//! tokens, for which the vocabulary's [`Parser`] finds the cheapest symbols.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::fields::Fields;
use super::phrases::{Phrases, gaps};
use crate::bits::load_short;
use crate::huffman::{ParseBuffer, Parser, Vocabulary};
use crate::layout::front::codec::piece::{Edit, Start};
use crate::layout::front::codec::symbols::{DROP, END, KEEP, MAX_CUT, field_token};

/// Edits in symbols or in plain bytes, and the value and width of each field among them.
#[derive(Default)]
pub(crate) struct Parsed {
    pub(crate) symbols: Vec<u16>,
    pub(crate) fields: Vec<(u64, u8)>,
}

/// How edits say where they cut.
#[derive(Clone, Copy)]
pub(crate) struct CutRule {
    /// An edit that drops this many bytes or more tells what it keeps instead.
    pub(crate) keep_from: usize,
}

impl CutRule {
    /// The token for the cut of `edit`, and how many drops of the greatest size must follow it.
    #[inline]
    pub(crate) fn cut(self, edit: &Edit) -> (u16, usize) {
        if edit.drop >= self.keep_from && edit.keep <= MAX_CUT {
            (KEEP + edit.keep as u16, 0)
        } else if edit.drop <= MAX_CUT {
            (DROP + edit.drop as u16, 0)
        } else {
            (DROP + (edit.drop % MAX_CUT) as u16, edit.drop / MAX_CUT)
        }
    }
}

/// A part of an edit that is parsed by itself: no symbol spans two.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Part<'a> {
    Text {
        cut: Option<u16>,
        text: &'a [u8],
        ends: bool,
    },
    /// Digits of the alphabet at this index in [`Fields::alphabets`].
    Field {
        rule_index: usize,
        text: &'a [u8],
        ends: bool,
    },
    /// The link with this number in [`Phrases::links`].
    Link(usize),
}

/// Gives `emit` the parts of `edit`.
#[inline]
pub(crate) fn split<'a>(
    edit: &Edit<'a>,
    start: Start,
    rule: CutRule,
    phrases: &Phrases,
    fields: &Fields,
    mut emit: impl FnMut(Part<'a>),
) {
    let (mut cut, long_drops) = match (start, rule.cut(edit)) {
        (Start::Head, _) => (None, 0),
        (Start::Term, (cut, more)) => (Some(cut), more),
    };
    if long_drops > 0 {
        let more = std::iter::repeat_n(DROP + MAX_CUT as u16, long_drops);
        cut.take().into_iter().chain(more).for_each(|cut| {
            emit(Part::Text {
                cut: Some(cut),
                text: &[],
                ends: false,
            })
        });
    }
    let suffix = edit.keep..edit.term.len();
    if phrases.links().is_empty() {
        return split_gap(cut, edit.term, suffix, fields, &mut emit);
    }
    let links = phrases.find(edit.term, edit.keep);
    for (nth, gap) in gaps(&links, suffix).enumerate() {
        let link = links.get(nth);
        if cut.is_some() || !gap.is_empty() || link.is_none() {
            split_gap(cut.take(), edit.term, gap, fields, &mut emit);
        }
        link.inspect(|found| emit(Part::Link(found.link)));
    }
}

/// Gives `emit` the fields and the text in a range of `term` that has no links.
#[inline]
fn split_gap<'a>(
    mut cut: Option<u16>,
    term: &'a [u8],
    gap: Range<usize>,
    fields: &Fields,
    emit: &mut impl FnMut(Part<'a>),
) {
    let mut at = gap.start;
    while !fields.is_empty()
        && let Some((stretch, rule_index)) = fields.find(&term[..gap.end], at)
    {
        if cut.is_some() || at < stretch.start {
            emit(Part::Text {
                cut: cut.take(),
                text: &term[at..stretch.start],
                ends: false,
            });
        }
        at = stretch.start;
        let field_len = fields.alphabet(rule_index).field_len();
        // The odd field comes first, where the cut predicts its length.
        for text in term[stretch].rchunks(field_len).rev() {
            at += text.len();
            emit(Part::Field {
                rule_index,
                text,
                ends: at == term.len(),
            });
        }
        if at == gap.end {
            return;
        }
    }
    emit(Part::Text {
        cut,
        text: &term[at..gap.end],
        ends: gap.end == term.len(),
    });
}

/// Replaces `tokens` by those of a part of an edit.
#[inline]
pub(crate) fn put_tokens(cut: Option<u16>, text: &[u8], ends: bool, tokens: &mut Vec<u16>) {
    tokens.clear();
    tokens.extend(cut);
    tokens.extend(text.iter().map(|&byte| u16::from(byte)));
    tokens.extend(ends.then_some(END));
}

/// Parses edits with a vocabulary, phrases and the rules for fields.
pub(crate) struct EditParser {
    rule: CutRule,
    phrases: Phrases,
    fields: Fields,
    parser: Parser,
    /// The symbols that are a whole short edit, as most edits of words are.
    whole: FxHashMap<u64, u16>,
    /// Those of the vocabulary, each field without and with an end, and then the links.
    symbols: Vec<Vec<u16>>,
    /// The first field of each alphabet.
    first_fields: Vec<usize>,
    first_link: usize,
}

impl EditParser {
    pub(crate) fn new(
        rule: CutRule,
        phrases: Phrases,
        fields: Fields,
        vocabulary: &Vocabulary,
    ) -> Self {
        let (mut symbols, mut first_fields) = (vocabulary.symbols().to_vec(), Vec::new());
        for (number, alphabet) in fields.alphabets() {
            first_fields.push(symbols.len());
            let tokens = (1..=alphabet.field_len()).map(|len| field_token(number, len));
            symbols.extend(tokens.flat_map(|field| [vec![field], vec![field, END]]));
        }
        let first_link = symbols.len();
        let links = phrases.links().iter();
        symbols.extend(links.map(|link| {
            let mut tokens = Vec::new();
            put_tokens(None, &link.text, link.ends, &mut tokens);
            tokens
        }));
        let whole = (0..)
            .zip(vocabulary.symbols())
            .filter_map(|(number, tokens)| {
                let (&cut, text) = tokens
                    .strip_suffix(&[END])?
                    .split_first()
                    .filter(|(cut, _)| **cut >= DROP)?;
                Some((
                    short_edit(cut, &Vec::from_iter(text.iter().map(|&byte| byte as u8)))?,
                    number,
                ))
            });
        Self {
            rule,
            phrases,
            fields,
            whole: whole.collect(),
            parser: vocabulary.parser(),
            symbols,
            first_fields,
            first_link,
        }
    }

    /// The tokens of each symbol.
    pub(crate) fn symbols(&self) -> &[Vec<u16>] {
        &self.symbols
    }

    pub(crate) fn phrases(&self) -> &Phrases {
        &self.phrases
    }

    pub(crate) fn start(&self) -> Parsing<'_> {
        Parsing {
            edit_parser: self,
            tokens: Vec::new(),
            buffer: ParseBuffer::default(),
        }
    }
}

/// An edit as one word, if it fits.
#[inline]
fn short_edit(cut: u16, text: &[u8]) -> Option<u64> {
    (text.len() <= 6).then(|| load_short(text) << 16 | (text.len() as u64) << 12 | u64::from(cut))
}

/// An [`EditParser`] with one thread's working memory.
pub(crate) struct Parsing<'a> {
    edit_parser: &'a EditParser,
    tokens: Vec<u16>,
    buffer: ParseBuffer,
}

impl Parsing<'_> {
    #[inline]
    pub(crate) fn parse(&mut self, edit: &Edit, start: Start, out: &mut Parsed) {
        let EditParser {
            rule,
            phrases,
            fields,
            parser,
            whole,
            first_fields,
            first_link,
            ..
        } = self.edit_parser;
        split(edit, start, *rule, phrases, fields, |part| match part {
            Part::Text { cut, text, ends } => {
                if let Some(&symbol) = cut
                    .filter(|_| ends)
                    .and_then(|cut| whole.get(&short_edit(cut, text)?))
                {
                    return out.symbols.push(symbol);
                }
                put_tokens(cut, text, ends, &mut self.tokens);
                parser.parse(&self.tokens, &mut self.buffer, |symbol| {
                    out.symbols.push(symbol)
                });
            }
            Part::Link(link) => out.symbols.push((first_link + link) as u16),
            Part::Field {
                rule_index,
                text,
                ends,
            } => {
                out.symbols.push(
                    (first_fields[rule_index] + 2 * (text.len() - 1) + usize::from(ends)) as u16,
                );
                let alphabet = fields.alphabet(rule_index);
                out.fields
                    .push((alphabet.pack(text), alphabet.width(text.len()) as u8));
            }
        });
    }
}
