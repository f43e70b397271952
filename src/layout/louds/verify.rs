//! Checking that a trie is whole.

use super::shortcuts::Shortcut;
use super::{DEPTHS, Louds, LoudsCursor, SHAPE, SHORTCUTS};
use crate::bits::{Key, Portable, dispatch};
use crate::error::{Error, Result};
use crate::format::Coding;
use crate::layout::cursor::TermCursor;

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
        let inconsistent = shape
            .or_else(|| self.ids.inconsistent_section(file))
            .or_else(|| self.labels.inconsistent_section(file));
        if let Some(name) = inconsistent {
            let fault = format!("section {name:?} disagrees with its index");
            return Err(Error::damaged(fault));
        }
        self.verify_nodes(file)?;
        self.verify_ids(file)
    }

    fn verify_nodes(&self, file: &[u8]) -> Result<()> {
        let (mut first_child, mut bookmark, mut label) = (1, None, Vec::new());
        for node in 0..self.shape.nodes() {
            ensure(node < first_child, || format!("node {node} has no parent"))?;
            let children = self
                .shape
                .children_from(file, node, first_child)
                .ok_or_else(|| Error::damaged(format!("node {node} has too many children")))?;
            let is_needed = node == 0 || !children.is_empty() || self.ids.is_end(file, node);
            ensure(is_needed, || format!("node {node} leads to no term"))?;
            let is_listed_right = node >= self.shape.listed()
                || Some(&children) == self.shape.children(Portable, file, node).as_ref();
            ensure(is_listed_right, || {
                format!("section {:?} is wrong about node {node}", SHAPE[2])
            })?;
            ensure(!self.labels.splits(&children), || {
                format!("the plain labels end among the children of node {node}")
            })?;
            first_child = children.end;

            let mut previous = None;
            for child in children {
                let fault = |what: &str| format!("the label of node {child} {what}");
                label.clear();
                let read = self.labels.append(file, child, &mut bookmark, &mut label);
                ensure(
                    read.is_some() && (self.coding == Coding::Multi || label.len() == 1),
                    || fault("is too long"),
                )?;
                let first = label.first().copied();
                ensure(first > previous, || fault("is out of order"))?;
                previous = first;
            }
        }
        Ok(())
    }

    fn verify_ids(&self, file: &[u8]) -> Result<()> {
        let mut cursor = LoudsCursor::new(self, file);
        for id in 0..self.ids.terms() {
            ensure(cursor.advance(), || format!("term {id} is too long"))?;
            let (node, depth) = cursor.walk.node();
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
            if let Some(shortcuts) = &self.shortcuts {
                let found = [
                    shortcuts.by_id(file, id),
                    Key::with(cursor.term(), |key| shortcuts.by_term(Portable, file, key)),
                ];
                let is_right = |found: &Option<Shortcut>| {
                    found.is_some_and(|top| cursor.walk.ancestor(top.depth) == Some(top))
                };
                ensure(found.iter().all(is_right), || {
                    format!("section {:?} does not lead to term {id}", SHORTCUTS[0])
                })?;
            }
        }
        Ok(())
    }
}
