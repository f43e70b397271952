//! Checking that a trie is whole.

use super::{DEPTHS, LABELS, Louds, LoudsCursor, SHAPE};
use crate::bits::dispatch;
use crate::cursor::TermCursor;
use crate::{Coding, Error, Result};

fn ensure(holds: bool, fault: impl FnOnce() -> String) -> Result<()> {
    if holds {
        Ok(())
    } else {
        Err(Error::damaged(fault()))
    }
}

impl Louds {
    /// Checks the indexes, then every node in the order of the file, then every term in its own.
    pub(crate) fn verify(&self, file: &[u8]) -> Result<()> {
        let shape = (!self.shape.is_consistent(file)).then_some(SHAPE[0]);
        if let Some(name) = shape.or_else(|| self.ids.inconsistent_section(file)) {
            let fault = format!("section {name:?} disagrees with its index");
            return Err(Error::damaged(fault));
        }
        self.verify_nodes(file)?;
        self.verify_ids(file)
    }

    fn verify_nodes(&self, file: &[u8]) -> Result<()> {
        let (mut first_child, mut position, mut label) = (1, 0, Vec::new());
        for node in 0..self.shape.nodes() {
            ensure(node < first_child, || format!("node {node} has no parent"))?;
            let children = self.shape.children_from(file, node, first_child);
            let is_needed = node == 0 || !children.is_empty() || self.ids.is_end(file, node);
            ensure(is_needed, || format!("node {node} leads to no term"))?;
            first_child = children.end;

            let mut previous = None;
            for child in children {
                let fault = |what: &str| format!("the label of node {child} {what}");
                let is_indexed = self.labels.agrees_with_index(file, child, position);
                ensure(is_indexed, || fault("is not where the index says"))?;
                label.clear();
                let next = self.labels.append(file, position, &mut label);
                let next = next.filter(|_| self.coding == Coding::Multi || label.len() == 1);
                position = next.ok_or_else(|| Error::damaged(fault("is too long")))?;
                let first = label.first().copied();
                ensure(first > previous, || fault("is out of order"))?;
                previous = first;
            }
        }
        ensure(self.labels.ends_at(file, position), || {
            format!("section {LABELS:?} does not end with the last label")
        })
    }

    fn verify_ids(&self, file: &[u8]) -> Result<()> {
        let mut cursor = LoudsCursor::new(self, file);
        for id in 0..self.ids.terms() {
            ensure(cursor.advance(), || format!("term {id} is too long"))?;
            let (node, depth) = cursor.node();
            let mapped = dispatch!(|cpu| (
                self.ids.node(cpu, file, id),
                self.ids.id(cpu, file, node, depth)
            ));
            ensure(mapped == (Some(node), Some(id)), || {
                format!(
                    "section {:?} does not pair ID {id} with node {node}",
                    DEPTHS[0]
                )
            })?;
        }
        Ok(())
    }
}
