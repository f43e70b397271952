//! The code of each symbol in each context.

use rustc_hash::FxHashMap;

use super::contexts::Contexts;
use crate::bits::BitWriter;
use crate::huffman::Codeword;
use crate::layout::front::codec::symbols::Action;
use crate::layout::front::codec::tables::{ESCAPE, SHARED, Tables};

/// The codes of [`Tables`], by the numbers that symbols have in runs.
pub(crate) struct Codebook {
    contexts: Contexts,
    /// Each with the symbol's index in its bucket.
    shared: [Vec<Codeword>; SHARED],
    own: FxHashMap<u32, Codeword>,
    /// The escape of each context that has a table of its own.
    escapes: Vec<Option<Codeword>>,
    is_field: Vec<bool>,
}

fn pair(context: usize, symbol: usize) -> u32 {
    (context << 16 | symbol) as u32
}

impl Codebook {
    /// `members` are the symbols in each bucket.
    pub(crate) fn new(contexts: Contexts, members: &[Vec<usize>], tables: &Tables) -> Self {
        let codes = |table: usize| {
            tables
                .codes(&tables.tables[table])
                .expect("Huffman lengths make a code")
        };
        let shared = std::array::from_fn(|table| {
            let mut shared = vec![Codeword::default(); contexts.len()];
            for (entry, code) in codes(table) {
                let len = code.len + tables.buckets[usize::from(entry.bucket)].index_width() as u8;
                for (index, &symbol) in (0..).zip(&members[usize::from(entry.bucket)]) {
                    shared[symbol] = Codeword {
                        bits: code.bits | index << code.len,
                        len,
                    };
                }
            }
            shared
        });
        let (mut own, mut escapes) = (FxHashMap::default(), vec![None; contexts.len()]);
        let mut is_field = vec![false; contexts.len()];
        let mut table = SHARED;
        for (bucket, symbols) in tables.buckets.iter().zip(members) {
            symbols.iter().for_each(|&symbol| {
                is_field[symbol] = matches!(bucket.kind.action, Action::Unpack(_))
            });
            if !bucket.has_table {
                continue;
            }
            let escape = escapes[symbols[0]].get_or_insert_default();
            for (entry, code) in codes(table) {
                match entry.bucket {
                    ESCAPE => *escape = code,
                    bucket => drop(own.insert(
                        pair(
                            symbols[0],
                            members[usize::from(bucket)][usize::from(entry.index)],
                        ),
                        code,
                    )),
                }
            }
            table += 1;
        }
        Self {
            contexts,
            shared,
            own,
            escapes,
            is_field,
        }
    }

    /// Takes the run's fields off the front of `fields`.
    pub(crate) fn write_run(&self, run: &[u16], fields: &mut &[(u64, u8)], writer: &mut BitWriter) {
        let mut context = self.contexts.first();
        for &symbol in run {
            let escape = self.escapes[context];
            match escape.and_then(|_| self.own.get(&pair(context, symbol.into()))) {
                Some(code) => code.write(writer),
                None => {
                    let code = self.shared[self.contexts.shared(context)][usize::from(symbol)];
                    assert!(
                        code.len > 0,
                        "every symbol has a code wherever it may stand"
                    );
                    escape.inspect(|escape| escape.write(writer));
                    code.write(writer);
                }
            }
            if self.is_field[usize::from(symbol)] {
                let &(value, width) = fields.split_off_first().expect("each field has a value");
                writer.write(value, width.into());
            }
            context = symbol.into();
        }
    }
}
