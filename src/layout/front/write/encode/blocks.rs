//! The bytes of a group of blocks.

use super::groups::BlockGroup;
use crate::bits::BitWriter;
use crate::layout::front::codec::Codec;
use crate::layout::front::codec::blocks::{KEY_LEN_SHIFT, offset_width};

/// Appends all that comes before a group's offsets.
pub(super) fn write_start(group: &BlockGroup, out: &mut Vec<u8>) {
    out.push(((group.key_len - 1) << KEY_LEN_SHIFT | (group.blocks() - 1) << 1) as u8);
    out.extend((group.prefix_len as u16).to_le_bytes());
    for block in 1..group.blocks() {
        let end = out.len() + group.key_len;
        out.extend_from_slice(group.key(block));
        out.resize(end, 0);
    }
    out.extend(
        group.starts[1..group.blocks()]
            .iter()
            .map(|start| (start - group.starts[0]) as u8),
    );
}

/// Appends the rest of a group whose start has `start_len` bytes, and empties `runs`.
/// `offsets` count bits of `runs`, and there is none for the first block.
pub(super) fn write_rest<C: Codec>(
    start_len: usize,
    offsets: &[u64],
    runs: &mut BitWriter,
    out: &mut BitWriter,
) {
    let runs_start = |width: u32| {
        (8 * start_len as u64 + offsets.len() as u64 * u64::from(width))
            .next_multiple_of(C::ALIGNMENT)
    };
    // Wider offsets make a larger group, which may need wider offsets.
    let mut width = 0;
    while let needed = offset_width::<C>((runs_start(width) + runs.len()).div_ceil(8) as usize)
        && needed > width
    {
        width = needed;
    }
    offsets
        .iter()
        .for_each(|offset| out.write((runs_start(width) + offset) / C::ALIGNMENT, width));
    out.write(0, (out.len().wrapping_neg() % C::ALIGNMENT) as u32);
    out.append(runs);
    out.align();
}
