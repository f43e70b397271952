//! Learning the Huffman tables from parsed jobs.
//!
//! The plain method would count each pair of symbols, and make a Huffman code for the successors of
//! each. Those tables would be far too large, so two things shrink them. Only the contexts that
//! predict best get [`own_tables`], and the others use three shared ones. And a shared table codes
//! [`buckets`] of symbols instead of single ones.

mod buckets;
mod code;
mod own_tables;

use std::cmp::Reverse;

use super::heap::heap_for;
use crate::huffman::log2;
use crate::layout::front::codec::piece::Start;
use crate::layout::front::codec::symbols::{DROP, Kind, MAX_CUT, record};
use crate::layout::front::codec::tables::{Bucket, ESCAPE, REST, SHARED, Tables};
use crate::layout::front::write::encode::codebook::Codebook;
use crate::layout::front::write::encode::contexts::{Contexts, Counts};
use crate::layout::front::write::encode::job::ParsedJob;
use crate::layout::front::write::encode::parser::EditParser;
use code::Code;
use own_tables::OwnTable;

/// The share of lookups in a shared table that may need a second one.
const LONG_CODES: f64 = 0.08;
/// What is set aside of the heap for the shared tables, which are made last.
const SHARED_BYTES: usize = 44 << 10;
/// About what storing a bucket takes, and the share of the file that its slots are worth.
const BUCKET_BITS: f64 = 30.0;
const BUCKET_SHARE: f64 = 1e-5;

/// How often each shared table codes each symbol.
type SharedCounts = [Vec<u64>; SHARED];

/// The tables for the symbols of `parser`, of whose runs `sample` is one part in `scale`.
pub(crate) fn learn(
    parser: &EditParser,
    sample: &[ParsedJob],
    scale: f64,
    with_contexts: bool,
) -> (Tables, Codebook) {
    let symbols = parser.symbols();
    let kind_of = |tokens: &Vec<u16>| Kind::of(tokens).expect("a symbol fits a piece");
    let kinds: Vec<Kind> = symbols.iter().map(kind_of).collect();

    // Count, and estimate the size of the runs with shared tables alone.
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

    // Give the best contexts their own tables, and take what those code out of the shared ones.
    let propose = |&context: &usize| {
        let shared_bits = &shared_bits[contexts.shared(context)];
        OwnTable::propose(context, &successors[context], shared_bits, scale)
    };
    let mut own = Vec::from_iter(stored.iter().filter(|_| with_contexts).filter_map(propose));
    let records = stored.iter().map(|&symbol| kinds[symbol].record_len());
    own_tables::choose(
        &mut own,
        bits,
        records.sum::<usize>() + SHARED_BYTES,
        heap_for(parser.phrases()),
    );
    let mut has_table = vec![false; symbols.len()];
    for table in &own {
        has_table[table.context] = true;
        for &(symbol, count) in &table.counts {
            shared[contexts.shared(table.context)][symbol as usize] -= count;
        }
    }

    // A symbol with a table is alone in its bucket. The others share.
    let mut members: Vec<Vec<usize>> = own.iter().map(|table| vec![table.context]).collect();
    stored.retain(|&symbol| !has_table[symbol]);
    let price = (BUCKET_BITS + bits * BUCKET_SHARE) / scale;
    members.extend(share_buckets(stored, &kinds, &shared, price));

    let tables = make_tables(symbols, &kinds, &members, &shared, &own);
    let codebook = Codebook::new(contexts, &members, &tables);
    (tables, codebook)
}

/// Gathers `symbols` into buckets, each of which costs `price`.
fn share_buckets(
    mut symbols: Vec<usize>,
    kinds: &[Kind],
    shared: &SharedCounts,
    price: f64,
) -> Vec<Vec<usize>> {
    let uses = |symbol: usize| shared.iter().map(|counts| counts[symbol]).sum::<u64>();
    // Symbols that are common in different tables would suit no one bucket.
    let class = |symbol: usize| {
        let main_table = (0..SHARED).max_by_key(|&table| shared[table][symbol]);
        (kinds[symbol], main_table.unwrap_or(REST))
    };
    symbols.sort_by_cached_key(|&symbol| (class(symbol), Reverse(uses(symbol))));
    let totals = shared.each_ref().map(|counts| counts.iter().sum());
    let mut members = Vec::new();
    for mut alike in symbols.chunk_by(|&a, &b| class(a) == class(b)) {
        let counts = Vec::from_iter(alike.iter().map(|&symbol| uses(symbol)));
        let total = totals[class(alike[0]).1];
        for len in buckets::sizes(&counts, total, price) {
            members.extend(alike.split_off(..len).map(Vec::from));
        }
    }
    members
}

/// The tables for buckets with these `members`. The first buckets are those of the `own` tables.
fn make_tables(
    symbols: &[Vec<u16>],
    kinds: &[Kind],
    members: &[Vec<usize>],
    shared: &SharedCounts,
    own: &[OwnTable],
) -> Tables {
    let mut tables = Tables::default();
    let mut bucket_and_index = vec![(0, 0); symbols.len()];
    for (bucket, members) in (0..).zip(members) {
        tables.buckets.push(Bucket {
            kind: kinds[members[0]],
            len: members.len() as u16,
            has_table: usize::from(bucket) < own.len(),
        });
        for (index, &symbol) in (0..).zip(members) {
            tables.records.extend(record(&symbols[symbol]));
            bucket_and_index[symbol] = (bucket, index);
        }
    }
    for counts in shared {
        let uses = |members: &Vec<usize>| members.iter().map(|&symbol| counts[symbol]).sum();
        let code = Code::new(&Vec::from_iter(members.iter().map(uses)), LONG_CODES);
        code.add_to(&mut tables, (0..ESCAPE).map(|bucket| (bucket, 0)));
    }
    for OwnTable { counts, code, .. } in own {
        let targets = counts
            .iter()
            .map(|&(symbol, _)| bucket_and_index[symbol as usize]);
        code.add_to(&mut tables, targets.chain([(ESCAPE, 0)]));
    }
    tables
}

/// How often each shared table would code each symbol, if there were no other tables.
fn shared_counts(contexts: &Contexts, successors: &[Counts]) -> SharedCounts {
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
fn allow_for_the_unseen(shared: &mut SharedCounts, symbols: &[Vec<u16>], kinds: &[Kind]) {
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

/// The bits that each symbol deserves by its count, but at least the one that any code takes.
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
