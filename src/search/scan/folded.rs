//! The terms that a text starts with, once both are folded.
//!
//! The terms that fold to one string lie all over a dictionary. So they are gathered in a trie of
//! folded bytes, which is built only as far as texts lead into it. A node that no text has reached
//! holds [`Branch`]es: ranges of terms that have yet to be read.

use std::mem;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::tokens::{Starved, Text};
use super::{Hit, Matcher, cursors};
use crate::layout::cursor::TermCursor;
use crate::layout::reader::AnyCursor;
use crate::search::Parts;
use crate::search::fold::Folding;
use crate::search::stream::key_after_prefix;
use crate::text::Unit;

/// A trie that has taken about this many bytes starts afresh.
const MAX_BYTES: usize = 64 << 20;
const ROOT: usize = 0;

#[derive(Clone, Default)]
pub(super) struct Trie {
    nodes: Vec<Node>,
    children: FxHashMap<(usize, u8), usize>,
    bytes: usize,
}

#[derive(Clone, Default)]
struct Node {
    depth: usize,
    /// What lies at or under it, until a text reaches it.
    unread: Vec<Branch>,
    /// From then on, the terms that end here, by ID.
    terms: Vec<(u64, Vec<u8>)>,
}

/// The terms of one part that start with `prefix`.
#[derive(Clone, Default)]
struct Branch {
    part: usize,
    ranks: Range<u64>,
    prefix: Vec<u8>,
    /// The prefix folded, but for what `folding` holds back.
    folded: Vec<u8>,
    folding: Folding,
    /// Whether the prefix is a whole term, and the only one.
    is_term: bool,
}

impl Branch {
    fn followed_by(&self, bytes: &[u8], ranks: Range<u64>, is_term: bool) -> Branch {
        let mut longer = Branch {
            ranks,
            is_term,
            ..self.clone()
        };
        longer.prefix.extend_from_slice(bytes);
        let mut emit = |byte| longer.folded.push(byte);
        Unit::all(bytes).for_each(|(_, unit)| fold(&mut longer.folding, Some(unit), &mut emit));
        if is_term {
            fold(&mut longer.folding, None, &mut emit);
        }
        longer
    }

    /// Adds a branch to `out` for each character that follows the prefix, and for each lone term.
    fn split(&self, cursor: &mut AnyCursor, out: &mut Vec<Branch>) {
        let (Range { mut start, end }, len) = (self.ranks.clone(), self.prefix.len());
        let mut key = Vec::new();
        while start < end && cursor.seek_id(start) {
            let rest = cursor.term().get(len..).unwrap_or_default();
            // In another term a stray byte may start a character, so it heads no branch.
            let (Some(Unit::Char(c)), true) = (Unit::first(rest), start + 1 < end) else {
                out.push(self.followed_by(rest, start..start + 1, true));
                start += 1;
                continue;
            };
            cursor.term()[..len + c.len_utf8()].clone_into(&mut key);
            let is_on_term = key_after_prefix(&key).is_some_and(|after| cursor.advance_to(&after));
            let next = if is_on_term { cursor.id() } else { end }.clamp(start + 1, end);
            out.push(self.followed_by(&key[len..], start..next, false));
            start = next;
        }
    }
}

/// Folds the next unit of a text, or with `None` its end.
#[inline(always)]
fn fold(folding: &mut Folding, unit: Option<Unit>, emit: &mut impl FnMut(u8)) {
    let emit_char = |c: char| c.encode_utf8(&mut [0; 4]).bytes().for_each(&mut *emit);
    match unit {
        Some(Unit::Char(c)) => folding.push(c, emit_char),
        _ => folding.flush(emit_char),
    }
    if let Some(Unit::Stray(byte)) = unit {
        emit(byte);
    }
}

pub(super) struct Folded<'a> {
    parts: &'a dyn Parts,
    cursors: Vec<AnyCursor<'a>>,
    trie: &'a mut Trie,
    /// For each of the last hits, its length, its node and its place among the node's terms.
    places: Vec<(usize, usize, usize)>,
}

impl<'a> Folded<'a> {
    pub(super) fn new(parts: &'a dyn Parts, trie: &'a mut Trie) -> Self {
        Self {
            parts,
            cursors: cursors(parts),
            trie,
            places: Vec::new(),
        }
    }

    #[cold]
    fn start_afresh(&mut self) {
        let whole = (0..self.parts.count()).map(|part| Branch {
            part,
            ranks: 0..self.parts.dictionary(part).len(),
            ..Branch::default()
        });
        *self.trie = Trie::default();
        self.trie.nodes.push(Node {
            unread: whole.collect(),
            ..Node::default()
        });
        self.expand(ROOT);
    }

    /// Deals a node's branches out to its children, splitting those that do not tell which.
    #[inline(never)]
    fn expand(&mut self, node: usize) {
        let Trie {
            nodes,
            children,
            bytes,
        } = &mut *self.trie;
        let (mut unread, depth) = (mem::take(&mut nodes[node].unread), nodes[node].depth);
        while let Some(branch) = unread.pop() {
            if let Some(&byte) = branch.folded.get(depth) {
                let child = *children.entry((node, byte)).or_insert(nodes.len());
                nodes.resize_with(nodes.len().max(child + 1), || Node {
                    depth: depth + 1,
                    ..Node::default()
                });
                nodes[child].unread.push(branch);
                *bytes += size_of::<(Node, Branch)>();
            } else if branch.is_term {
                let id = self.parts.id_of(branch.part, branch.ranks.start);
                nodes[node].terms.extend(id.map(|id| (id, branch.prefix)));
            } else {
                let old = unread.len();
                branch.split(&mut self.cursors[branch.part], &mut unread);
                *bytes += (unread[old..].iter().map(|it| 2 * it.prefix.len())).sum::<usize>();
            }
        }
        nodes[node].terms.sort_unstable();
    }

    /// Where the next unit of a text leads, or with `None` its end.
    #[inline(always)]
    fn step(&mut self, node: usize, folding: &mut Folding, unit: Option<Unit>) -> Option<usize> {
        let mut node = Some(node);
        fold(folding, unit, &mut |byte| {
            node = node.and_then(|node| self.trie.children.get(&(node, byte)).copied());
            if let Some(node) = node.filter(|&node| !self.trie.nodes[node].unread.is_empty()) {
                self.expand(node);
            }
        });
        node
    }
}

impl Matcher for Folded<'_> {
    fn find(&mut self, text: Text, hits: &mut Vec<Hit>) -> Result<Option<usize>, Starved> {
        if self.trie.nodes.is_empty() || self.trie.bytes > MAX_BYTES {
            self.start_afresh();
        }
        self.places.clear();
        let (mut node, mut folding, mut len) = (ROOT, Folding::default(), 0);
        // An accent belongs to what comes before it.
        let mut next = text.first_unit()?.filter(|unit| !unit.is_accent());
        while let Some(unit) = next
            && let Some(child) = self.step(node, &mut folding, next)
        {
            (node, len) = (child, len + unit.len());
            next = text.after(len).first_unit()?;
            let is_inside =
                |next: Unit| next.is_accent() || !text.anywhere && unit.is_word() && next.is_word();
            if !next.is_some_and(is_inside)
                && let Some(last) = self.step(node, &mut folding.clone(), None)
            {
                let terms = &self.trie.nodes[last].terms;
                let as_spelled = terms
                    .iter()
                    .position(|(_, term)| *term == text.bytes[..len]);
                let place = as_spelled.unwrap_or(0);
                if let Some(&(id, _)) = terms.get(place) {
                    hits.push(Hit { len, id });
                    self.places.push((len, last, place));
                }
            }
        }
        Ok(None)
    }

    fn term<'a>(&'a self, hit: Hit, _: &'a [u8]) -> &'a [u8] {
        let (_, node, place) = self.places[self.places.partition_point(|it| it.0 < hit.len)];
        &self.trie.nodes[node].terms[place].1
    }
}
