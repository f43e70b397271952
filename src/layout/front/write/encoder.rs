//! Writing symbols with the codes of their contexts.

use rustc_hash::FxHashMap;

use super::contexts::Contexts;
use crate::bits::BitWriter;
use crate::huffman::Codeword;
use crate::layout::front::tables::{Table, Tables};

/// The codes of [`Tables`], by the numbers that symbols have in runs.
pub(super) struct Encoder<'a> {
    symbols: &'a [Vec<u16>],
    contexts: Contexts,
    shared: [Vec<Codeword>; 3],
    own: FxHashMap<u32, Codeword>,
    /// The escape of each context that has a table of its own.
    escapes: Vec<Option<Codeword>>,
}

fn pair(context: usize, symbol: usize) -> u32 {
    (context << 16 | symbol) as u32
}

impl<'a> Encoder<'a> {
    /// `stored` tells which of `symbols` each of the tables' is.
    pub(super) fn new(
        symbols: &'a [Vec<u16>],
        contexts: Contexts,
        stored: &[usize],
        tables: &Tables,
    ) -> Self {
        let shared = tables.shared.each_ref().map(|table| {
            let mut codes = vec![Codeword::default(); symbols.len()];
            table
                .codes()
                .for_each(|(symbol, code)| codes[stored[symbol]] = code);
            codes
        });
        let (mut own, mut escapes) = (FxHashMap::default(), vec![None; contexts.len()]);
        for (&context, table) in stored.iter().zip(&tables.own) {
            for (symbol, code) in table.iter().flat_map(Table::codes) {
                let escape = escapes[context].get_or_insert_default();
                match stored.get(symbol) {
                    Some(&symbol) => drop(own.insert(pair(context, symbol), code)),
                    None => *escape = code,
                }
            }
        }
        Self {
            symbols,
            contexts,
            shared,
            own,
            escapes,
        }
    }

    pub(super) fn write_run(&self, run: &[u16], of_heads: bool, writer: &mut BitWriter) {
        let mut context = self.contexts.first(of_heads);
        for &symbol in run {
            if self.write(context, symbol.into(), writer) {
                context = self.contexts.after(symbol, of_heads);
                continue;
            }
            // The sample never had this symbol here.
            for &token in &self.symbols[usize::from(symbol)] {
                assert!(
                    self.write(context, token.into(), writer),
                    "every token has a code"
                );
                context = self.contexts.after(token, of_heads);
            }
        }
    }

    /// Returns whether `symbol` has a code in `context`.
    #[inline(always)]
    fn write(&self, context: usize, symbol: usize, writer: &mut BitWriter) -> bool {
        let escape = self.escapes[context];
        if let Some(code) = escape.and_then(|_| self.own.get(&pair(context, symbol))) {
            code.write(writer);
            return true;
        }
        let code = self.shared[self.contexts.shared(context)][symbol];
        if code.len > 0 {
            escape.inspect(|escape| escape.write(writer));
            code.write(writer);
        }
        code.len > 0
    }
}
