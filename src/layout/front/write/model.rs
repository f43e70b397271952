//! Choosing the Huffman tables for a sample of symbols.
//!
//! A reader turns the tables into slots on its heap, so they compete for a
//! fixed allowance: contexts get tables of their own in the order of the bits
//! that each saves per slot.

use super::contexts::{Contexts, Counts};
use super::encoder::Encoder;
use super::runs::Runs;
use crate::huffman::{code_lengths, log2};
use crate::layout::front::machine::{MAX_SLOTS, SLOT_BYTES};
use crate::layout::front::symbols::{ALPHABET, DROP, END, MAX_CUT};
use crate::layout::front::tables::{HEAD_START, REST, TERM_START, Table, Tables};

const CODE_LIMIT: u8 = 16;
/// The share of lookups that may need a second table.
const LONG_CODES: f64 = 0.1;
/// About what storing a table takes, and each of its entries.
const TABLE_BITS: f64 = 30.0;
const ENTRY_BITS: f64 = 11.0;
/// About the length of an escape's code.
const ESCAPE_BITS: f64 = 2.0;
/// The bits that it is worth to spare a reader the extra lookup of an escape.
const ESCAPE_STEP_BITS: f64 = 1.0;
/// The least share of the file that a slot must save; others only crowd the cache.
const LEAST_GAIN_PER_SLOT: f64 = 1e-6;

/// The slots that a reader may hold for a file of at least `bits`, besides `text` bytes of symbols:
/// 128 KiB or a quarter of the file, less a little for the rest of an open dictionary.
pub(super) fn slot_allowance(bits: f64, text: usize) -> usize {
    let heap = ((bits / 8.0 / 4.0) as usize).clamp(128 << 10, MAX_SLOTS * SLOT_BYTES);
    (heap - (4 << 10) - text) / SLOT_BYTES
}

/// The tables for runs of `symbols`, of which `sample` is one part in `scale`.
pub(super) fn fit<'a>(
    symbols: &'a [Vec<u16>],
    sample: &[Runs],
    scale: f64,
    with_contexts: bool,
) -> (Tables, Encoder<'a>) {
    let contexts = Contexts::new(symbols);
    let successors = contexts.count(sample);
    let mut shared = shared_counts(&contexts, &successors, scale > 1.0);
    let is_used = |&symbol: &usize| shared.iter().any(|counts| counts[symbol] > 0);
    let mut stored: Vec<usize> = (0..symbols.len()).filter(is_used).collect();
    stored.sort_unstable_by_key(|&symbol| &symbols[symbol]);
    let text = stored
        .iter()
        .flat_map(|&symbol| &symbols[symbol])
        .filter(|&&token| token < END)
        .count();

    let shared_bits = shared.each_ref().map(|counts| ideal_lengths(counts));
    let uses = shared.iter().flatten().zip(shared_bits.iter().flatten());
    let bits = scale * uses.map(|(&count, bits)| count as f64 * bits).sum::<f64>();
    let mut budget = Budget {
        bits,
        text,
        own_slots: 0,
    };
    let mut own = Vec::new();
    if with_contexts {
        let propose = |context| {
            OwnTable::propose(
                context,
                &successors[context],
                &shared_bits[contexts.shared(context)],
                scale,
            )
        };
        own = (0..symbols.len()).filter_map(propose).collect();
        budget.choose(
            &mut own,
            shared
                .iter()
                .map(|counts| table_for(&nonzero(counts)).slots())
                .sum(),
        );
    }

    let mut numbers = vec![0; symbols.len()];
    (0..)
        .zip(&stored)
        .for_each(|(number, &symbol)| numbers[symbol] = number);
    let renumber = |mut counts: Counts| {
        counts
            .iter_mut()
            .for_each(|(symbol, _)| *symbol = numbers[*symbol as usize]);
        counts.sort_unstable();
        counts
    };
    let mut own_tables: Vec<Option<Table>> = stored.iter().map(|_| None).collect();
    for OwnTable {
        context,
        counts,
        escapes,
        ..
    } in own
    {
        let shared = &mut shared[contexts.shared(context)];
        counts
            .iter()
            .for_each(|&(symbol, count)| shared[symbol as usize] -= count);
        let mut counts = renumber(counts);
        counts.extend((escapes > 0).then_some((stored.len() as u32, escapes)));
        own_tables[numbers[context] as usize] = Some(table_for(&counts));
    }
    let mut shared = shared.map(|counts| table_for(&renumber(nonzero(&counts))));
    narrow(&mut shared, budget.slots_left(0.0));

    let stored_symbols = stored
        .iter()
        .map(|&symbol| symbols[symbol].clone())
        .collect();
    let tables = Tables {
        symbols: stored_symbols,
        shared,
        own: own_tables,
    };
    let encoder = Encoder::new(symbols, contexts, &stored, &tables);
    (tables, encoder)
}

/// How often each shared table would code each symbol, if there were no other tables.
fn shared_counts(contexts: &Contexts, successors: &[Counts], is_partial: bool) -> [Vec<u64>; 3] {
    let mut shared = [(); 3].map(|()| vec![0; contexts.len()]);
    for (context, successors) in successors.iter().enumerate() {
        let counts = &mut shared[contexts.shared(context)];
        successors
            .iter()
            .for_each(|&(symbol, count)| counts[symbol as usize] += count);
    }
    if is_partial {
        // Whatever the sample has not seen can be spelled in single tokens.
        let rest = (0..=END)
            .chain([DROP + MAX_CUT as u16])
            .map(|token| (REST, token));
        let cuts = (DROP..ALPHABET as u16).flat_map(|cut| [(HEAD_START, cut), (TERM_START, cut)]);
        rest.chain(cuts)
            .for_each(|(table, token)| shared[table][usize::from(token)] += 1);
    }
    shared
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

fn nonzero(counts: &[u64]) -> Counts {
    (0..)
        .zip(counts.iter().copied())
        .filter(|&(_, count)| count > 0)
        .collect()
}

/// The table for `counts`, whose root is wide enough for all but a few lookups.
fn table_for(counts: &[(u32, u64)]) -> Table {
    let lengths = code_lengths(
        &counts.iter().map(|&(_, count)| count).collect::<Vec<_>>(),
        CODE_LIMIT,
    );
    let mut uses_of_len = [0; CODE_LIMIT as usize + 1];
    counts
        .iter()
        .zip(&lengths)
        .for_each(|(&(_, count), &len)| uses_of_len[usize::from(len)] += count);
    let longer = |width: u8| uses_of_len[usize::from(width) + 1..].iter().sum::<u64>() as f64;
    let width = (1..CODE_LIMIT).find(|&width| longer(width) <= longer(0) * LONG_CODES);
    let coded = counts
        .iter()
        .map(|&(symbol, _)| symbol)
        .zip(lengths)
        .collect();
    Table {
        width: width.unwrap_or(CODE_LIMIT),
        coded,
    }
}

/// Narrows the widest root until the tables fit in `slots`.
fn narrow(tables: &mut [Table; 3], slots: usize) {
    while tables.iter().map(Table::slots).sum::<usize>() > slots {
        match tables.iter_mut().max_by_key(|table| table.width) {
            Some(widest) if widest.width > 8 => widest.width -= 1,
            _ => return,
        }
    }
}

/// A table that a context could have.
struct OwnTable {
    context: usize,
    counts: Counts,
    escapes: u64,
    /// The bits that it saves on the whole file.
    gain: f64,
    slots: usize,
}

impl OwnTable {
    /// The best table for a context with these `successors`, if it beats their `shared_bits`.
    fn propose(
        context: usize,
        successors: &[(u32, u64)],
        shared_bits: &[f64],
        scale: f64,
    ) -> Option<Self> {
        let total: u64 = successors.iter().map(|&(_, count)| count).sum();
        let saved = |&(symbol, count): &(u32, u64)| {
            count as f64 * (shared_bits[symbol as usize] - log2(total as f64 / count as f64))
        };
        let pays = |successor: &(u32, u64)| {
            successor.1 > 1
                && (saved(successor) + successor.1 as f64 * ESCAPE_BITS) * scale > ENTRY_BITS
        };
        let mut counts: Counts = successors.iter().copied().filter(pays).collect();
        // What the sample has not seen needs the escape too.
        let escapes =
            (total - counts.iter().map(|&(_, count)| count).sum::<u64>()).max((scale > 1.0).into());
        let overhead = escapes as f64 * ESCAPE_STEP_BITS * scale
            + TABLE_BITS
            + ENTRY_BITS * counts.len() as f64;
        if counts.iter().map(saved).sum::<f64>() * scale <= overhead {
            return None;
        }

        let without: f64 = counts
            .iter()
            .map(|&(symbol, count)| count as f64 * shared_bits[symbol as usize])
            .sum();
        let entries = counts.len();
        counts.extend((escapes > 0).then_some((u32::MAX, escapes)));
        let table = table_for(&counts);
        let with: u64 = counts
            .iter()
            .zip(&table.coded)
            .map(|(&(_, count), &(_, len))| count * u64::from(len))
            .sum();
        counts.truncate(entries);
        let gain = (without - with as f64) * scale - overhead;
        (gain > 0.0).then(|| Self {
            context,
            counts,
            escapes,
            gain,
            slots: table.slots(),
        })
    }

    fn gain_per_slot(&self) -> f64 {
        self.gain / self.slots as f64
    }
}

/// The size of the file so far, on which the allowance depends, and what is taken of that.
struct Budget {
    bits: f64,
    text: usize,
    own_slots: usize,
}

impl Budget {
    /// The slots that are free if the file shrinks by `gain` bits.
    fn slots_left(&self, gain: f64) -> usize {
        slot_allowance(self.bits - gain, self.text).saturating_sub(self.own_slots)
    }

    /// Keeps the best of `tables` that fit beside the shared ones.
    fn choose(&mut self, tables: &mut Vec<OwnTable>, shared_slots: usize) {
        let least_gain = self.bits * LEAST_GAIN_PER_SLOT;
        tables.sort_by(|a, b| b.gain_per_slot().total_cmp(&a.gain_per_slot()));
        tables.retain(|table| {
            let taken = table.gain_per_slot() >= least_gain
                && shared_slots + table.slots <= self.slots_left(table.gain);
            if taken {
                self.bits -= table.gain;
                self.own_slots += table.slots;
            }
            taken
        });
    }
}
