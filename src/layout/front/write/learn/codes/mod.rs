//! Choosing the buckets and the Huffman tables for a sample of symbols.

use std::cmp::Reverse;

mod buckets;
mod own_tables;

use crate::huffman::{Decoder, code_lengths, log2};
use crate::layout::front::codec::piece::Start;
use crate::layout::front::codec::slots::{MAX_SLOTS, SLOT_BYTES};
use crate::layout::front::codec::symbols::{DROP, Kind, MAX_CUT, record};
use crate::layout::front::codec::tables::{Bucket, ESCAPE, Entry, REST, SHARED, Tables};
use crate::layout::front::write::encode::codebook::Encoder;
use crate::layout::front::write::encode::contexts::{Contexts, Counts};
use crate::layout::front::write::encode::job::Draft;
use own_tables::OwnTable;

const CODE_LIMIT: u8 = 16;
/// The share of lookups in a shared table that may need a second one, and the widest root for that.
const LONG_CODES: f64 = 0.03;
const MAX_WIDTH: u8 = 11;
/// What is set aside of the heap for the shared tables, which are made last.
const SHARED_BYTES: usize = 44 << 10;
/// About what storing a bucket takes, and the share of the file that its slots are worth.
const BUCKET_BITS: f64 = 30.0;
const BUCKET_SHARE: f64 = 1e-5;

/// The bytes that a reader may hold for a file of at least `bits`: 128 KiB or a quarter of the
/// file, less a little for the rest of an open dictionary.
pub(super) fn heap_allowance(bits: f64) -> usize {
    ((bits / 8.0 / 4.0) as usize).clamp(128 << 10, MAX_SLOTS * SLOT_BYTES / 2) - (4 << 10)
}

/// A Huffman code, and the bits that a reader should look up at once.
pub(super) struct Code {
    pub(super) lengths: Vec<u8>,
    width: u8,
}

impl Code {
    /// The code for these counts, whose root is wide enough for all but a `long_share` of lookups.
    pub(super) fn new(counts: &[u64], long_share: f64) -> Self {
        let lengths = code_lengths(counts, CODE_LIMIT);
        let mut uses_of_len = [0; CODE_LIMIT as usize + 1];
        counts
            .iter()
            .zip(&lengths)
            .for_each(|(count, &len)| uses_of_len[usize::from(len)] += count);
        let longer = |width: u8| uses_of_len[usize::from(width) + 1..].iter().sum::<u64>() as f64;
        let width = (1..MAX_WIDTH).find(|&width| longer(width) <= longer(0) * long_share);
        Self {
            lengths,
            width: width.unwrap_or(MAX_WIDTH),
        }
    }

    pub(super) fn slots(&self) -> usize {
        Decoder::size(&self.lengths, self.width)
    }

    /// Adds the table in which the counts are those of these buckets and indexes.
    fn add_to(&self, tables: &mut Tables, places: impl Iterator<Item = (u16, u16)>) {
        let entries = places
            .zip(&self.lengths)
            .map(|((bucket, index), &code_len)| Entry {
                code_len,
                bucket,
                index,
            });
        tables.add(self.width, entries.filter(|entry| entry.code_len > 0));
    }
}

/// The tables for runs of `symbols`, of which `sample` is one part in `scale`.
pub(crate) fn fit(
    symbols: &[Vec<u16>],
    sample: &[Draft],
    scale: f64,
    with_contexts: bool,
) -> (Tables, Encoder) {
    let kinds: Vec<Kind> = symbols
        .iter()
        .map(|tokens| Kind::of(tokens).expect("a symbol fits a piece"))
        .collect();
    let contexts = Contexts::new(&kinds);
    let successors = contexts.count(sample);
    let mut shared = shared_counts(&contexts, &successors);
    if scale > 1.0 {
        allow_for_the_unseen(&mut shared, symbols, &kinds);
    }
    let is_used = |&symbol: &usize| shared.iter().any(|counts| counts[symbol] > 0);
    let mut stored: Vec<usize> = (0..symbols.len()).filter(is_used).collect();

    let shared_bits = shared.each_ref().map(|counts| ideal_lengths(counts));
    let uses = shared.iter().flatten().zip(shared_bits.iter().flatten());
    let bits = scale * uses.map(|(&count, bits)| count as f64 * bits).sum::<f64>();
    let propose = |&context: &usize| {
        OwnTable::propose(
            context,
            &successors[context],
            &shared_bits[contexts.shared(context)],
            scale,
        )
    };
    let mut own: Vec<_> = stored
        .iter()
        .filter(|_| with_contexts)
        .filter_map(propose)
        .collect();
    let records: usize = stored
        .iter()
        .map(|&symbol| kinds[symbol].record_len())
        .sum();
    own_tables::choose(&mut own, bits, records + SHARED_BYTES);
    let mut has_table = vec![false; symbols.len()];
    for OwnTable {
        context, counts, ..
    } in &own
    {
        has_table[*context] = true;
        counts.iter().for_each(|&(symbol, count)| {
            shared[contexts.shared(*context)][symbol as usize] -= count
        });
    }

    // Symbols that are common in different tables would suit no one bucket.
    let uses = |symbol: usize| shared.iter().map(|counts| counts[symbol]).sum::<u64>();
    let class = |symbol: usize| {
        (
            kinds[symbol],
            (0..SHARED).max_by_key(|&table| shared[table][symbol]),
        )
    };
    stored.retain(|&symbol| !has_table[symbol]);
    stored.sort_by_cached_key(|&symbol| (class(symbol), Reverse(uses(symbol))));
    let mut members: Vec<Vec<usize>> = own.iter().map(|table| vec![table.context]).collect();
    let price = (BUCKET_BITS + bits * BUCKET_SHARE) / scale;
    for mut alike in stored.chunk_by(|&a, &b| class(a) == class(b)) {
        for len in buckets::sizes(
            &Vec::from_iter(alike.iter().map(|&symbol| uses(symbol))),
            price,
        ) {
            members.extend(alike.split_off(..len).map(Vec::from));
        }
    }

    let (mut tables, mut places) = (Tables::default(), vec![(0, 0); symbols.len()]);
    for (bucket, members) in (0..).zip(&members) {
        tables.buckets.push(Bucket {
            kind: kinds[members[0]],
            len: members.len() as u16,
            has_table: has_table[members[0]],
        });
        for (index, &symbol) in (0..).zip(members) {
            tables.records.extend(record(&symbols[symbol]));
            places[symbol] = (bucket, index);
        }
    }
    for counts in &shared {
        let counts: Vec<u64> = members
            .iter()
            .map(|members| members.iter().map(|&symbol| counts[symbol]).sum())
            .collect();
        Code::new(&counts, LONG_CODES).add_to(&mut tables, (0..ESCAPE).map(|bucket| (bucket, 0)));
    }
    for OwnTable { counts, code, .. } in &own {
        code.add_to(
            &mut tables,
            counts
                .iter()
                .map(|&(symbol, _)| places[symbol as usize])
                .chain([(ESCAPE, 0)]),
        );
    }
    let encoder = Encoder::new(contexts, &members, &tables);
    (tables, encoder)
}

/// How often each shared table would code each symbol, if there were no other tables.
fn shared_counts(contexts: &Contexts, successors: &[Counts]) -> [Vec<u64>; SHARED] {
    let mut shared = [(); SHARED].map(|()| vec![0; contexts.len()]);
    for (context, successors) in successors.iter().enumerate() {
        let counts = &mut shared[contexts.shared(context)];
        successors
            .iter()
            .for_each(|&(symbol, count)| counts[symbol as usize] += count);
    }
    shared
}

/// Counts each symbol once more wherever it may stand, so that it gets a code there.
fn allow_for_the_unseen(shared: &mut [Vec<u64>; SHARED], symbols: &[Vec<u16>], kinds: &[Kind]) {
    for (symbol, kind) in kinds.iter().enumerate() {
        let is_long_drop = symbols[symbol] == [DROP + MAX_CUT as u16];
        shared[if kind.cuts() {
            Start::Term
        } else {
            Start::Head
        } as usize][symbol] += 1;
        shared[REST][symbol] += u64::from(!kind.cuts() || is_long_drop);
    }
}

fn ideal_lengths(counts: &[u64]) -> Vec<f64> {
    let total = counts.iter().sum::<u64>() as f64;
    counts
        .iter()
        .map(|&count| {
            if count > 0 {
                log2(total / count as f64).max(1.0)
            } else {
                0.0
            }
        })
        .collect()
}
