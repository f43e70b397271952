//! Finding the chains of a trie from nothing but the lengths of shared prefixes.

/// A run of only children, whose labels are the bytes `start..end` of its terms.
pub(super) struct Chain {
    pub(super) start: u16,
    pub(super) end: u16,
    /// Of its last node.
    pub(super) children: u16,
    pub(super) is_end: bool,
}

/// Where later terms leave the path of the current one, by rising offset, and how many do.
#[derive(Clone, Default)]
pub(super) struct Branches(Vec<(u16, u16)>);

impl Branches {
    /// Steps back over a term that has `shared` of its `len` bytes in common with
    /// the one before. Gives `emit` the chains that it adds, the deepest first.
    #[inline]
    pub(super) fn step_back(&mut self, shared: u16, len: u16, mut emit: impl FnMut(Chain)) {
        if len == 0 {
            return;
        }
        let longer = self.0.pop_if(|&mut (offset, _)| offset == len);
        let (mut end, mut children, mut is_end) = (len, longer.map_or(0, |(_, n)| n), true);
        loop {
            let branch = self.0.pop_if(|&mut (offset, _)| offset > shared);
            let start = branch.map_or(shared, |(offset, _)| offset);
            emit(Chain {
                start,
                end,
                children,
                is_end,
            });
            let Some((_, later)) = branch else { break };
            (end, children, is_end) = (start, later + 1, false);
        }
        match self.0.last_mut() {
            Some((offset, count)) if *offset == shared => *count += 1,
            _ => self.0.push((shared, 1)),
        }
    }

    /// The children of the root, after stepping back over every term.
    pub(super) fn at_root(&self) -> u16 {
        self.0.first().map_or(0, |&(_, count)| count)
    }
}

/// The ends of the chains from the root to the current one.
#[derive(Clone, Default)]
pub(super) struct Path(Vec<u16>);

impl Path {
    /// Moves to the next chain in preorder, and returns its depth.
    #[inline]
    pub(super) fn enter(&mut self, chain: &Chain) -> usize {
        while self.0.pop_if(|end| *end > chain.start).is_some() {}
        self.0.push(chain.end);
        self.0.len()
    }
}
