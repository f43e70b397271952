//! Ways past the top of a deep trie.
//!
//! Keys such as paths share long prefixes with many branches on the way, so every
//! lookup would walk the same dozen nodes. Instead, the terms are cut into a few
//! thousand spans at most, each with the deepest node that is above all its terms.
//! A descent starts at that node, and a climb stops there.

use std::hint::select_unpredictable;
use std::ops::Range;

use crate::bits::{Cpu, Key, Packed, PackedInFile, common_prefix};
use crate::error::Result;
use crate::layout::spool::Spool;

const MIN_SHIFT: u32 = 6;
const MAX_SPANS: u64 = 4096;
/// The keys may take about one byte for this many in the labels.
const LABEL_BYTES_PER_KEY_BYTE: u64 = 20;
/// Finding a span by its key takes about as long as this many steps of a descent.
const WORTHWHILE_DEPTH: u64 = 6;

/// The numbers that the table has for each span.
const KEY_START: u64 = 0;
const PREFIX_LEN: u64 = 1;
const NODE: u64 = 2;
const DEPTH: u64 = 3;
const FIELDS: u64 = 4;

/// Span `i` is the terms from ID `i << shift` on. Its key lies between them and all earlier terms.
pub(super) struct Shortcuts {
    shift: u32,
    spans: u64,
    table: PackedInFile,
    keys: Range<usize>,
}

/// A node, with the labels and the number of edges from the root to it. By default the root.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Shortcut<'a> {
    pub(super) node: u64,
    pub(super) depth: usize,
    pub(super) prefix: &'a [u8],
}

impl Shortcuts {
    pub(super) fn open(
        file: &[u8],
        [table, keys]: [Range<usize>; 2],
        terms: u64,
        shift: u8,
    ) -> Option<Self> {
        let spans = terms.div_ceil(1u64.checked_shl(shift.into())?);
        (spans > 0).then_some(Self {
            shift: shift.into(),
            spans,
            table: PackedInFile::new(file, table.start),
            keys,
        })
    }

    #[inline(always)]
    pub(super) fn by_id<'f>(&self, file: &'f [u8], id: u64) -> Option<Shortcut<'f>> {
        self.of_span(file, id >> self.shift)
    }

    /// The shortcut for `term`; `None` shows that it is not in the dictionary.
    #[inline(always)]
    pub(super) fn by_term<'f>(
        &self,
        cpu: impl Cpu,
        file: &'f [u8],
        term: &Key,
    ) -> Option<Shortcut<'f>> {
        let (mut span, mut candidates) = (0, self.spans);
        while candidates > 1 {
            let middle = span + candidates / 2;
            span = select_unpredictable(self.starts_by(cpu, file, middle, term)?, middle, span);
            candidates -= candidates / 2;
        }
        self.of_span(file, span)
            .filter(|shortcut| term.bytes.starts_with(shortcut.prefix))
    }

    /// Whether the key of `span` is not greater than `term`.
    #[inline(always)]
    fn starts_by(&self, cpu: impl Cpu, file: &[u8], span: u64, term: &Key) -> Option<bool> {
        let (onwards, len) = self.key(file, span)?;
        match term.compare(cpu, 0, onwards, len) {
            Some((_, is_greater)) => Some(!is_greater),
            // The key is too near the end of the file to be read in windows.
            None => Some(onwards.get(..len)? <= term.bytes),
        }
    }

    #[inline(always)]
    fn of_span<'f>(&self, file: &'f [u8], span: u64) -> Option<Shortcut<'f>> {
        let (onwards, len) = self.key(file, span)?;
        Some(Shortcut {
            node: self.field(file, span, NODE),
            depth: self.field(file, span, DEPTH) as u16 as usize,
            prefix: onwards
                .get(..len)?
                .get(..self.field(file, span, PREFIX_LEN) as u16 as usize)?,
        })
    }

    /// The file from the key of `span` on, and that key's length.
    #[inline(always)]
    fn key<'f>(&self, file: &'f [u8], span: u64) -> Option<(&'f [u8], usize)> {
        let start = self.field(file, span, KEY_START) as usize;
        let end = self.field(file, span + 1, KEY_START) as usize;
        (start <= end && end <= self.keys.len())
            .then(|| (&file[self.keys.start + start..], end - start))
    }

    #[inline(always)]
    fn field(&self, file: &[u8], span: u64, field: u64) -> u64 {
        self.table.get(file, span * FIELDS + field).unwrap_or(0)
    }
}

/// Finds the spans' nodes during a walk in preorder.
pub(super) struct ShortcutWriter {
    shift: u32,
    terms: u64,
    /// For each span so far, the highest node that the walk has been back to, and its depth.
    highest: Vec<(u64, usize)>,
}

impl ShortcutWriter {
    pub(super) fn new(terms: &Spool) -> Self {
        let span_bytes = terms.term_bytes() / terms.len().max(1) + 8;
        let affordable = terms.suffix_bytes() / LABEL_BYTES_PER_KEY_BYTE / span_bytes;
        let span_terms = terms.len() / affordable.clamp(1, MAX_SPANS);
        Self {
            shift: span_terms.next_power_of_two().ilog2().max(MIN_SHIFT),
            terms: 0,
            highest: Vec::new(),
        }
    }

    /// Takes the parent of the next node.
    #[inline]
    pub(super) fn visit(&mut self, parent: u64, parent_depth: usize) {
        let is_within_span = !self.terms.is_multiple_of(1 << self.shift);
        match self.highest.last_mut() {
            Some(highest) if is_within_span && parent_depth < highest.1 => {
                *highest = (parent, parent_depth)
            }
            _ => {}
        }
    }

    /// Takes note that a term ends at the node just visited.
    #[inline]
    pub(super) fn end_term(&mut self, node: u64, depth: usize) {
        if self.terms.is_multiple_of(1 << self.shift) {
            self.highest.push((node, depth));
        }
        self.terms += 1;
    }

    /// The shift, and the table and the keys, unless the trie is too shallow for them to pay.
    pub(super) fn finish(self, terms: &Spool) -> Result<Option<(u8, [Vec<u8>; 2])>> {
        let depths: u64 = self.highest.iter().map(|&(_, depth)| depth as u64).sum();
        if self.highest.len() < 2 || depths < WORTHWHILE_DEPTH * self.highest.len() as u64 {
            return Ok(None);
        }
        let term = |id: u64| -> Result<(Vec<u8>, usize)> {
            let mut reader = terms.read(id..id + 1);
            Ok(reader
                .next()?
                .map(|(term, shared)| (term.to_vec(), shared))
                .unwrap_or_default())
        };
        let (mut table, mut keys) = (Vec::new(), Vec::new());
        for (span, (node, depth)) in (0..).zip(self.highest) {
            let (first, shared) = term(span << self.shift)?;
            let (last, _) = term(terms.len().min((span + 1) << self.shift) - 1)?;
            let prefix_len = common_prefix(&first, &last);
            table.extend([keys.len() as u64, prefix_len as u64, node, depth as u64]);
            keys.extend(first.iter().take(prefix_len.max(shared + 1)));
        }
        table.push(keys.len() as u64);
        Ok(Some((self.shift as u8, [Packed::encode(&table), keys])))
    }
}
