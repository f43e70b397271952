//! Writing a trie.
//!
//! The terms yield their nodes depth first, and the file wants them level by
//! level. Once the size of every level is known, each node can go straight to its
//! final place, so the writer holds little besides the sections themselves.

mod chains;
mod depths;
mod nodes;
mod plan;

use crate::bits::{BitArray, Monotone, RankSelect, WaveletWriter};
use crate::error::Result;
use crate::format::{Coding, Sections};
use crate::layout::louds::alphabet::Alphabet;
use crate::layout::louds::shape::Shape;
use crate::layout::louds::shortcuts::ShortcutWriter;
use crate::layout::louds::symbol_decoder::SymbolDecoder;
use crate::layout::louds::{
    CODED, DEPTHS, ENDS, LONG, PARAMETERS, PLAIN, Parameters, SHAPE, SHORTCUTS,
};
use crate::layout::spool::Spool;
use depths::depth_symbols;
use nodes::Nodes;
use plan::Plan;

/// One node in this many has its first child listed, up to a limit.
const LISTED_SHARE: u64 = 100;
const MAX_LISTED: u64 = 1 << 20;

/// Where the next node of one level goes.
#[derive(Clone, Copy, Default)]
struct Level {
    node: u64,
    shape_bit: u64,
    coded_bit: u64,
}

/// Adds the sections of the trie of `terms`.
pub(crate) fn write(
    terms: &Spool,
    coding: Coding,
    threads: usize,
    sections: &mut Sections,
) -> Result<()> {
    let trie = Nodes::new(terms, threads)?;
    let plan = Plan::new(&trie, coding)?;
    let (mut levels, total) = lay_out(&trie, &plan)?;
    let mut shape = BitArray::new(total.shape_bit);
    let mut ends = BitArray::new(total.node);
    let mut depths = WaveletWriter::new(depth_symbols(plan.levels));
    let mut plain = vec![0; plan.upper_count() as usize];
    let mut long = BitArray::new(plan.upper_count());
    let mut coded = BitArray::new(total.coded_bit);
    let mut shortcuts = ShortcutWriter::new(terms);
    trie.walk(plan.spelling(), |node| {
        if let Some(above) = node.depth.checked_sub(1) {
            shortcuts.visit(levels[above].node - 1, above);
        }
        let level = &mut levels[node.depth];
        for child in 0..node.children {
            shape.set(level.shape_bit + u64::from(child), 1);
        }
        level.shape_bit += u64::from(node.children) + 1;
        if node.is_end {
            ends.set(level.node, 1);
            depths.push(node.depth);
            shortcuts.end_term(level.node, node.depth);
        }
        if let Some(byte) = node.first_byte {
            plain[level.node as usize - 1] = byte;
            if !node.symbols.is_empty() {
                long.set(level.node - 1, 1);
            }
        }
        level.node += 1;
        for &symbol in node.symbols {
            let code = plan.encoding.codes[usize::from(symbol)];
            coded.set(level.coded_bit, code.bits.into());
            level.coded_bit += u64::from(code.len);
        }
    })?;

    let (depths_size, depths) = depths.finish();
    let shortcuts = shortcuts.finish(terms)?;
    let parameters = Parameters {
        nodes: total.node,
        listed: (total.node / LISTED_SHARE).min(MAX_LISTED),
        long_count: plan.long_count(),
        index_shift: if coding == Coding::Plain {
            0
        } else {
            plan.index_shift()
        },
        shortcut_shift: shortcuts.as_ref().map(|&(shift, _)| shift),
        depths: depths_size,
    };
    sections.add_parameters(PARAMETERS, &parameters);
    add(
        sections,
        SHAPE,
        Shape::encode(shape.finish(), total.node, parameters.listed),
    );
    add(sections, ENDS, with_index(ends));
    add(sections, DEPTHS, depths);
    if let Some((_, shortcuts)) = shortcuts {
        add(sections, SHORTCUTS, shortcuts);
    }
    sections.add(PLAIN, plain);
    if parameters.long_count > 0 {
        add(sections, LONG, with_index(long));
    }
    if coding != Coding::Plain {
        add(sections, CODED, with_tables(coded.finish(), plan));
    }
    Ok(())
}

/// Where each level starts, and where the last one ends.
fn lay_out(trie: &Nodes, plan: &Plan) -> Result<(Vec<Level>, Level)> {
    let mut coded_bits = vec![0; plan.levels.len()];
    trie.walk(plan.spelling(), |node| {
        for &symbol in node.symbols {
            coded_bits[node.depth] += u64::from(plan.encoding.codes[usize::from(symbol)].len);
        }
    })?;
    let nodes_at = |depth: usize| plan.levels.get(depth).map_or(0, |level| level.nodes);
    let (mut starts, mut next) = (Vec::new(), Level::default());
    for (depth, coded_bits) in coded_bits.into_iter().enumerate() {
        starts.push(next);
        next.node += nodes_at(depth);
        next.shape_bit += nodes_at(depth) + nodes_at(depth + 1);
        next.coded_bit += coded_bits;
    }
    Ok((starts, next))
}

fn add<const N: usize>(sections: &mut Sections, names: [&str; N], bodies: [Vec<u8>; N]) {
    for (name, body) in names.into_iter().zip(bodies) {
        sections.add(name, body);
    }
}

fn with_index(bits: BitArray) -> [Vec<u8>; 2] {
    let (len, bits) = (bits.len(), bits.finish());
    let index = RankSelect::encode_index(&bits, len);
    [bits, index]
}

/// The coded labels, and the sections that make them readable.
///
/// The index comes from decoding them: noting positions as they were written
/// would take several times the memory of the index itself.
fn with_tables(coded: Vec<u8>, plan: Plan) -> [Vec<u8>; 4] {
    let (count, step) = (plan.coded_count() as usize, 1 << plan.index_shift());
    let (lengths, symbols) = (plan.encoding.stored_lengths, plan.encoding.stored_symbols);
    let decoder = Alphabet::read(&lengths, symbols.len())
        .and_then(|alphabet| SymbolDecoder::new(&alphabet, &symbols))
        .expect("the alphabet was just written");
    let index = Monotone::encode(decoder.starts(&coded).take(count).step_by(step));
    [coded, index, lengths, symbols]
}
