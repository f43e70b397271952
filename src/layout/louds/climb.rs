//! From a node to its term, by the walk up through its parents.
//!
//! The climb only notes the nodes. Their labels are read afterwards, from the top down: by then
//! the memory has arrived, and they come in the order of the term.

use super::reader::{CACHED_NODES, HOT_NODES, Louds};
use super::shortcuts::Shortcut;
use crate::bits::Cpu;

/// The nodes that one climb has room for, which is all for nearly any word.
const LEG: usize = 32;

impl Louds {
    /// Puts the labels from the root to `node`, by way of `top`, in `term`.
    #[inline(always)]
    pub(super) fn spell(
        &self,
        cpu: impl Cpu,
        file: &[u8],
        top: Shortcut,
        mut node: u64,
        term: &mut Vec<u8>,
    ) -> Option<()> {
        term.clear();
        if !top.prefix.is_empty() {
            term.extend_from_slice(top.prefix);
        }
        let mut room = [0; LEG];
        loop {
            let start = term.len();
            for &node in self.climb(cpu, file, top.node, &mut node, &mut room) {
                self.labels.append(file, node, &mut None, term)?;
            }
            let is_done = node <= top.node;
            if is_done && start == top.prefix.len() {
                return Some(());
            }
            // The legs of a long way come last first. Turning each round, and then all, orders them.
            term[start..].reverse();
            if is_done {
                term[top.prefix.len()..].reverse();
                return Some(());
            }
        }
    }

    /// Moves `node` up to `top`, or as far as there is `room`. Returns the nodes it left, the highest first.
    #[inline(always)]
    fn climb<'r>(
        &self,
        cpu: impl Cpu,
        file: &[u8],
        top: u64,
        node: &mut u64,
        room: &'r mut [u64; LEG],
    ) -> &'r [u64] {
        if self.shape.nodes() > CACHED_NODES {
            // Each step waits for the last. A rough climb through the indexes lets their misses overlap.
            let mut near = *node;
            for _ in 0..LEG {
                if near <= HOT_NODES.max(top) {
                    break;
                }
                self.labels.prefetch(file, near);
                near = self.shape.prefetch_parent(file, near);
            }
        }
        let mut free = LEG;
        while *node > top && free > 0 {
            free -= 1;
            room[free] = *node;
            *node = self.shape.parent(cpu, file, *node);
        }
        &room[free..]
    }
}
