//! Turning sorted terms into the edits of each level.

use std::ops::Range;

use super::shape::Shape;
use crate::Result;
use crate::spool::Spool;

/// How a term follows from the one before it in its run.
pub(super) struct Edit<'a> {
    /// The bytes that stay.
    pub(super) keep: usize,
    /// The bytes that go.
    pub(super) drop: usize,
    pub(super) suffix: &'a [u8],
}

/// How a term is stored.
pub(super) enum Stored<'a> {
    /// Whole, as the head of a group.
    Head(&'a [u8]),
    /// As an edit in a run of the level at `depth`.
    Edit { depth: usize, edit: Edit<'a> },
}

/// The term that the next edit of a level starts from.
#[derive(Clone, Copy, Default)]
struct Base {
    len: usize,
    /// What it shares with the current term.
    shared: usize,
    /// The edits that its run has yet to get.
    left: u64,
}

/// Visits the terms of these groups in order.
pub(super) fn for_each_term(
    terms: &Spool,
    shape: &Shape,
    groups: Range<u64>,
    mut visit: impl FnMut(Stored),
) -> Result<()> {
    let levels = shape.levels();
    let bases = &mut [Base::default(); 3][..levels.len()];
    let mut reader = terms.read(groups.start * shape.group_size()..groups.end * shape.group_size());
    while let Some((term, shared)) = reader.next()? {
        bases
            .iter_mut()
            .for_each(|base| base.shared = base.shared.min(shared));
        let fresh = |left| Base {
            len: term.len(),
            shared: term.len(),
            left,
        };
        let depth = bases.iter().rposition(|base| base.left > 0);
        if let Some(depth) = depth {
            let Base {
                len,
                shared: keep,
                left,
            } = bases[depth];
            visit(Stored::Edit {
                depth,
                edit: Edit {
                    keep,
                    drop: len - keep,
                    suffix: &term[keep..],
                },
            });
            bases[depth] = fresh(left - 1);
        } else {
            visit(Stored::Head(term));
        }
        for below in depth.map_or(0, |depth| depth + 1)..levels.len() {
            bases[below] = fresh(levels[below].fanout - 1);
        }
    }
    Ok(())
}
