//! Writing a trie.
//!
//! The terms yield their nodes depth first, and the file wants them level by
//! level. Once the size of every level is known, each node can go straight to its
//! final place, so the writer holds little besides the sections themselves.

use super::alphabet::Alphabet;
use super::id_map::depth_symbols;
use super::nodes::Nodes;
use super::plan::Plan;
use super::symbol_decoder::SymbolDecoder;
use super::{DEPTHS, ENDS, LABEL_TABLES, LABELS, PARAMETERS, Parameters, SHAPE};
use crate::bits::{BitArray, Monotone, RankSelect, WaveletWriter, read_bits};
use crate::format::Sections;
use crate::huffman::Codeword;
use crate::spool::Spool;
use crate::{Coding, Result};

/// Where the next node of one level goes.
#[derive(Clone, Copy, Default)]
struct Level {
    node: u64,
    shape_bit: u64,
    label_bit: u64,
}

/// Adds the sections of the trie of `terms`.
pub(crate) fn write(terms: &Spool, coding: Coding, sections: &mut Sections) -> Result<()> {
    let trie = Nodes::new(terms)?;
    let plan = Plan::new(&trie, coding)?;
    let code = |symbol: u16| match coding {
        Coding::Plain => Codeword {
            bits: (symbol as u8).into(),
            len: 8,
        },
        _ => plan.encoding.codes[usize::from(symbol)],
    };

    let (mut levels, total) = lay_out(&trie, &plan, code)?;
    let mut shape = BitArray::new(total.shape_bit);
    let mut ends = BitArray::new(total.node);
    let mut labels = BitArray::new(total.label_bit);
    let mut depths = WaveletWriter::new(depth_symbols(&plan.terms_at_depth));
    trie.walk(plan.spelling(), |node| {
        let level = &mut levels[node.depth];
        for child in 0..node.children {
            shape.set(level.shape_bit + u64::from(child), 1);
        }
        level.shape_bit += u64::from(node.children) + 1;
        if node.is_end {
            ends.set(level.node, 1);
            depths.push(node.depth);
        }
        level.node += 1;
        for code in node.label.iter().map(|&symbol| code(symbol)) {
            labels.set(level.label_bit, code.bits.into());
            level.label_bit += u64::from(code.len);
        }
    })?;

    let (depths_size, depths) = depths.finish();
    let parameters = Parameters {
        nodes: total.node,
        label_shift: if coding == Coding::Plain {
            0
        } else {
            plan.label_shift()
        },
        depths: depths_size,
    };
    let labels = labels.finish();
    let label_tables = (coding != Coding::Plain).then(|| label_tables(plan, &labels, &parameters));

    sections.add_parameters(PARAMETERS, &parameters);
    let parts = (SHAPE.into_iter().zip(with_index(shape)))
        .chain(ENDS.into_iter().zip(with_index(ends)))
        .chain(DEPTHS.into_iter().zip(depths))
        .chain([(LABELS, labels)])
        .chain(
            LABEL_TABLES
                .into_iter()
                .zip(label_tables.into_iter().flatten()),
        );
    parts.for_each(|(name, bytes)| sections.add(name, bytes));
    Ok(())
}

/// Where each level starts, and where the last one ends.
fn lay_out(
    trie: &Nodes,
    plan: &Plan,
    code: impl Fn(u16) -> Codeword,
) -> Result<(Vec<Level>, Level)> {
    let nodes = &plan.nodes_at_depth;
    let mut label_bits = vec![0; nodes.len()];
    trie.walk(plan.spelling(), |node| {
        for &symbol in node.label {
            label_bits[node.depth] += u64::from(code(symbol).len);
        }
    })?;
    let (mut starts, mut next) = (Vec::new(), Level::default());
    for (depth, label_bits) in label_bits.into_iter().enumerate() {
        starts.push(next);
        next.node += nodes[depth];
        next.shape_bit += nodes[depth] + nodes.get(depth + 1).unwrap_or(&0);
        next.label_bit += label_bits;
    }
    Ok((starts, next))
}

fn with_index(bits: BitArray) -> [Vec<u8>; 2] {
    let (len, bits) = (bits.len(), bits.finish());
    let index = RankSelect::encode_index(&bits, len);
    [bits, index]
}

/// The sections that make coded `labels` readable.
///
/// The index comes from decoding them: noting positions as they were written
/// would take more memory than the index itself.
fn label_tables(plan: Plan, labels: &[u8], parameters: &Parameters) -> [Vec<u8>; 3] {
    let (lengths, symbols) = (plan.encoding.stored_lengths, plan.encoding.stored_symbols);
    let decoder = Alphabet::read(&lengths, symbols.len())
        .and_then(|alphabet| SymbolDecoder::new(&alphabet))
        .expect("the alphabet was just written");
    let starts = (1..parameters.nodes).scan(0, |position, _| {
        let start = *position;
        loop {
            let symbol = decoder.symbol(read_bits(labels, *position, 32));
            *position += u64::from(symbol.code_len());
            if symbol.ends_label() {
                return Some(start);
            }
        }
    });
    let index = Monotone::encode(starts.step_by(1 << parameters.label_shift));
    [index, lengths, symbols]
}
