//! Choosing the Huffman tables for a sample of symbols, and writing with them.

use rustc_hash::FxHashMap;

use super::machine::{MAX_SLOTS, SLOT_BYTES};
use super::symbols::{ALPHABET, DROP, END, MAX_CUT};
use super::tables::{HEAD_START, REST, TERM_START, Table, Tables, shared_after};
use super::write::{Runs, tune};
use crate::bits::BitWriter;
use crate::huffman::{Codeword, code_lengths, log2};

const CODE_LIMIT: u8 = 16;

/// The symbols of a sample.
pub(super) struct Sample<'a> {
    /// The tokens of each symbol that the runs may use; the single tokens come first.
    pub(super) symbols: &'a [Vec<u16>],
    pub(super) runs: &'a [&'a Runs],
    /// How many times larger than the sample the whole is.
    pub(super) scale: f64,
    /// Whether symbols may have tables of their own.
    pub(super) contexts: bool,
}

/// The heap that a reader's tables may take for a file of `size` bytes.
pub(super) fn heap_allowance(size: f64) -> usize {
    ((size / 4.0) as usize).clamp(128 << 10, MAX_SLOTS * SLOT_BYTES) - (4 << 10)
}

/// What a symbol is coded after: a symbol, or a number past them for the start of a run or head.
struct Contexts {
    symbols: usize,
    ends: Vec<bool>,
}

impl Contexts {
    fn new(symbols: &[Vec<u16>]) -> Self {
        Self {
            symbols: symbols.len(),
            ends: symbols
                .iter()
                .map(|tokens| tokens.last() == Some(&END))
                .collect(),
        }
    }

    fn first(&self, of_heads: bool) -> usize {
        self.symbols + if of_heads { HEAD_START } else { TERM_START }
    }

    #[inline]
    fn after(&self, symbol: usize, of_heads: bool) -> usize {
        if of_heads && self.ends[symbol] {
            self.first(true)
        } else {
            symbol
        }
    }

    /// The table that codes what the context's own does not.
    #[inline]
    fn shared(&self, context: usize) -> usize {
        match self.ends.get(context) {
            Some(&ends) => {
                if ends {
                    TERM_START
                } else {
                    REST
                }
            }
            None => context - self.symbols,
        }
    }

    /// How often each symbol follows each context in the sample.
    fn count(&self, sample: &Sample) -> Vec<Vec<(u32, u64)>> {
        let mut successors = vec![Vec::new(); self.symbols + 2];
        for (of_heads, run) in sample.runs.iter().flat_map(|runs| runs.iter()) {
            let mut context = self.first(of_heads);
            for &symbol in run {
                successors[context].push(symbol);
                context = self.after(symbol.into(), of_heads);
            }
        }
        let mut counts = vec![0; self.symbols];
        let tally = |mut seen: Vec<u16>| {
            seen.retain(|&symbol| {
                counts[usize::from(symbol)] += 1;
                counts[usize::from(symbol)] == 1
            });
            seen.iter()
                .map(|&symbol| {
                    (
                        symbol.into(),
                        std::mem::take(&mut counts[usize::from(symbol)]),
                    )
                })
                .collect()
        };
        successors.into_iter().map(tally).collect()
    }
}

/// A table that a symbol could have.
struct Candidate {
    context: usize,
    counts: Vec<(u32, u64)>,
    escapes: u64,
    /// The bits that it saves on the whole file.
    gain: f64,
    slots: usize,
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
    let total: u64 = uses_of_len.iter().sum();
    let longer = |width: u8| uses_of_len[usize::from(width) + 1..].iter().sum::<u64>();
    let width =
        (1..CODE_LIMIT).find(|&width| longer(width) as f64 <= total as f64 * tune("LONG", 0.12));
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

fn slots_of(table: &Table) -> usize {
    table
        .decoder()
        .map_or(MAX_SLOTS, |decoder| decoder.entries().len())
}

fn nonzero(counts: &[u64]) -> Vec<(u32, u64)> {
    (0..)
        .zip(counts.iter().copied())
        .filter(|&(_, count)| count > 0)
        .collect()
}

impl Candidate {
    /// The best table for a context with these `successors`, given their `shared_bits` without it.
    fn new(
        context: usize,
        successors: &[(u32, u64)],
        shared_bits: &[f64],
        scale: f64,
    ) -> Option<Self> {
        let (entry_bits, table_bits, step_bits) = (tune("ENTRY", 11.0), 30.0, tune("ESC", 1.0));
        let total: u64 = successors.iter().map(|&(_, count)| count).sum();
        let own_bits = |count: u64| log2(total as f64 / count as f64);
        let without = |&(symbol, count): &(u32, u64)| count as f64 * shared_bits[symbol as usize];
        let pays = |successor: &(u32, u64)| {
            let count = successor.1;
            count > 1
                && (without(successor) + count as f64 * (tune("ESCB", 2.0) - own_bits(count)))
                    * scale
                    > entry_bits
        };
        let counts: Vec<_> = successors.iter().copied().filter(pays).collect();
        if counts.is_empty() {
            return None;
        }
        let escapes = total - counts.iter().map(|&(_, count)| count).sum::<u64>();
        // What the sample has not seen needs the escape too.
        let escapes = escapes.max((scale > 1.0).into());
        let with_escape: Vec<_> = counts
            .iter()
            .copied()
            .chain((escapes > 0).then_some((0, escapes)))
            .collect();
        let table = table_for(&with_escape);
        let with = with_escape
            .iter()
            .zip(&table.coded)
            .map(|(&(_, count), &(_, len))| count as f64 * f64::from(len));
        let saved = counts.iter().map(without).sum::<f64>()
            - with.sum::<f64>()
            - escapes as f64 * step_bits;
        let gain = saved * scale - table_bits - entry_bits * counts.len() as f64;
        (gain > 0.0).then(|| Self {
            context,
            counts,
            escapes,
            gain,
            slots: slots_of(&table),
        })
    }
}

/// Codes for every symbol in every context.
pub(super) struct Model {
    contexts: Contexts,
    symbols: Vec<Vec<u16>>,
    shared: [Vec<Codeword>; 3],
    own: FxHashMap<u32, Codeword>,
    /// The escape of each context that has a table of its own.
    escapes: Vec<Option<Codeword>>,
}

impl Model {
    /// The model for `sample`, and its stored form.
    pub(super) fn fit(sample: &Sample) -> (Self, Tables) {
        let contexts = Contexts::new(sample.symbols);
        let successors = contexts.count(sample);
        let mut shared_counts = [(); 3].map(|()| vec![0; sample.symbols.len()]);
        for (context, successors) in successors.iter().enumerate() {
            let counts = &mut shared_counts[contexts.shared(context)];
            successors
                .iter()
                .for_each(|&(symbol, count)| counts[symbol as usize] += count);
        }
        if sample.scale > 1.0 {
            // Whatever the sample has not seen can be spelled in single tokens.
            let rest = (0..=END)
                .chain([DROP + MAX_CUT as u16])
                .map(|token| (REST, token));
            let cuts =
                (DROP..ALPHABET as u16).flat_map(|cut| [(HEAD_START, cut), (TERM_START, cut)]);
            rest.chain(cuts)
                .for_each(|(table, token)| shared_counts[table][usize::from(token)] += 1);
        }
        let used = |&symbol: &usize| shared_counts.iter().any(|counts| counts[symbol] > 0);
        let mut order: Vec<usize> = (0..sample.symbols.len()).filter(used).collect();
        order.sort_unstable_by_key(|&symbol| &sample.symbols[symbol]);
        let text: usize = order
            .iter()
            .map(|&symbol| {
                sample.symbols[symbol]
                    .iter()
                    .filter(|&&token| token < END)
                    .count()
            })
            .sum();

        let (chosen, spare_slots) =
            choose_contexts(sample, &contexts, &successors, &shared_counts, text);
        for candidate in &chosen {
            let counts = &mut shared_counts[contexts.shared(candidate.context)];
            candidate
                .counts
                .iter()
                .for_each(|&(symbol, count)| counts[symbol as usize] -= count);
        }

        let mut stored_as = vec![0; sample.symbols.len()];
        (0..)
            .zip(&order)
            .for_each(|(stored, &symbol)| stored_as[symbol] = stored);
        let renumber = |counts: &[(u32, u64)]| {
            let mut counts: Vec<_> = counts
                .iter()
                .map(|&(symbol, count)| (stored_as[symbol as usize], count))
                .collect();
            counts.sort_unstable();
            counts
        };
        let mut shared = shared_counts.map(|counts| table_for(&renumber(&nonzero(&counts))));
        narrow(&mut shared, spare_slots);
        let mut own: Vec<Option<Table>> = order.iter().map(|_| None).collect();
        for Candidate {
            context,
            counts,
            escapes,
            ..
        } in chosen
        {
            let mut counts = renumber(&counts);
            counts.extend((escapes > 0).then_some((order.len() as u32, escapes)));
            own[stored_as[context] as usize] = Some(table_for(&counts));
        }
        let symbols = order
            .iter()
            .map(|&symbol| sample.symbols[symbol].clone())
            .collect();
        let tables = Tables {
            symbols,
            shared,
            own,
        };
        if tune("V", 0.0) > 0.0 {
            let steps: usize = sample
                .runs
                .iter()
                .flat_map(|runs| runs.iter())
                .map(|run| run.1.len())
                .sum();
            let heads: usize = sample
                .runs
                .iter()
                .flat_map(|runs| runs.iter())
                .filter(|run| run.0)
                .map(|run| run.1.len())
                .sum();
            eprintln!(
                "  symbols {} text {text} own {} ({} slots) shared {:?} steps {:.0} of heads {:.0}",
                order.len(),
                tables.own.iter().flatten().count(),
                tables.own.iter().flatten().map(slots_of).sum::<usize>(),
                tables
                    .shared
                    .each_ref()
                    .map(|t| (t.coded.len(), t.width, slots_of(t))),
                steps as f64 * sample.scale,
                heads as f64 * sample.scale
            );
        }
        (Self::new(contexts, sample.symbols, &order, &tables), tables)
    }

    /// The model of `tables`, whose symbols are those of `symbols` at `order`.
    fn new(contexts: Contexts, symbols: &[Vec<u16>], order: &[usize], tables: &Tables) -> Self {
        let shared = tables.shared.each_ref().map(|table| {
            let mut codes = vec![Codeword::default(); symbols.len()];
            table
                .codes()
                .for_each(|(stored, code)| codes[order[stored]] = code);
            codes
        });
        let (mut own, mut escapes) = (FxHashMap::default(), vec![None; symbols.len() + 2]);
        for (&context, table) in order.iter().zip(&tables.own) {
            for (stored, code) in table.iter().flat_map(Table::codes) {
                let escape = escapes[context].get_or_insert_default();
                match order.get(stored) {
                    Some(&symbol) => drop(own.insert((context << 16 | symbol) as u32, code)),
                    None => *escape = code,
                }
            }
        }
        Self {
            contexts,
            symbols: symbols.to_vec(),
            shared,
            own,
            escapes,
        }
    }

    pub(super) fn write_run(&self, of_heads: bool, run: &[u16], writer: &mut BitWriter) {
        let mut context = self.contexts.first(of_heads);
        for &symbol in run {
            if self.write_symbol(context, symbol.into(), writer) {
                context = self.contexts.after(symbol.into(), of_heads);
                continue;
            }
            for &token in &self.symbols[usize::from(symbol)] {
                assert!(
                    self.write_symbol(context, token.into(), writer),
                    "every token has a code"
                );
                context = self.contexts.after(token.into(), of_heads);
            }
        }
    }

    /// Returns whether `symbol` has a code in `context`.
    #[inline]
    fn write_symbol(&self, context: usize, symbol: usize, writer: &mut BitWriter) -> bool {
        let escape = self.escapes[context];
        if let Some(code) = escape.and_then(|_| self.own.get(&((context << 16 | symbol) as u32))) {
            code.write(writer);
            return true;
        }
        let code = self.shared[self.contexts.shared(context)][symbol];
        if code.len > 0 {
            escape.unwrap_or_default().write(writer);
            code.write(writer);
        }
        code.len > 0
    }
}

/// The tables that save the most for their slots, and the slots left for the shared tables.
fn choose_contexts(
    sample: &Sample,
    contexts: &Contexts,
    successors: &[Vec<(u32, u64)>],
    shared_counts: &[Vec<u64>; 3],
    text: usize,
) -> (Vec<Candidate>, usize) {
    let shared_bits = shared_counts.each_ref().map(|counts| {
        let total = counts.iter().sum::<u64>() as f64;
        counts
            .iter()
            .map(|&count| log2(total.max(1.0) / count.max(1) as f64).max(1.0))
            .collect::<Vec<_>>()
    });
    let all_counts = shared_counts
        .iter()
        .flatten()
        .zip(shared_bits.iter().flatten());
    let mut bits = all_counts
        .map(|(&count, bits)| count as f64 * bits)
        .sum::<f64>()
        * sample.scale;
    let allowed = |bits: f64| heap_allowance(bits / 8.0).saturating_sub(text) / SLOT_BYTES;
    if !sample.contexts {
        return (Vec::new(), allowed(bits));
    }

    let mut candidates: Vec<Candidate> = (0..contexts.symbols)
        .filter_map(|context| {
            Candidate::new(
                context,
                &successors[context],
                &shared_bits[contexts.shared(context)],
                sample.scale,
            )
        })
        .collect();
    let yield_of = |candidate: &Candidate| candidate.gain / candidate.slots as f64;
    candidates.sort_by(|a, b| yield_of(b).total_cmp(&yield_of(a)));
    let shared_slots: usize = shared_counts
        .iter()
        .map(|counts| slots_of(&table_for(&nonzero(counts))))
        .sum();
    let least_yield = bits * tune("YIELD", 1e-6);
    let mut own_slots = 0;
    candidates.retain(|candidate| {
        let fits = shared_slots + own_slots + candidate.slots <= allowed(bits - candidate.gain);
        let taken = fits && yield_of(candidate) >= least_yield;
        if taken {
            bits -= candidate.gain;
            own_slots += candidate.slots;
        }
        taken
    });
    (candidates, allowed(bits) - own_slots)
}

/// Narrows the widest root, while that saves slots, until the tables fit in `slots`.
fn narrow(tables: &mut [Table; 3], slots: usize) {
    while tables.iter().map(slots_of).sum::<usize>() > slots {
        match tables.iter_mut().max_by_key(|table| table.width) {
            Some(widest) if widest.width > 8 => widest.width -= 1,
            _ => return,
        }
    }
}
