//! Checking that every way of reading a column gives the same values.

use super::any::AnyColumn;
use super::block::Block;
use super::keys::{Keys, blocks_of_page};
use super::texts::text_in_page;
use super::value::Value;
use super::{BLOCK_LEN, FANOUT_BITS, block_count, tree_levels};
use crate::bits::BitWriter;
use crate::error::{Error, Result};
use crate::format::pages::{Page, Pages, SLACK};

type Check = Result<(), &'static str>;

pub(super) fn column(column: AnyColumn, pages: Option<&Pages>, file: &[u8]) -> Result<()> {
    let (keys, is_number) = (&column.cells.keys, column.value_type().is_number());
    let check = || {
        if is_number {
            blocks(column)?;
            upper_maxima(keys).map_err(Error::damaged)?;
        }
        pages.map_or(Ok(()), |pages| {
            pages.verify(file, keys.len, |&page, bytes| {
                let bytes = &bytes[..bytes.len() - SLACK];
                match is_number {
                    true => page_of_blocks(keys, page, bytes)?,
                    false => page_of_text(page, bytes)?,
                }
                Ok(Vec::new())
            })
        })
    };
    check().map_err(|error| match error {
        Error::Damaged { reason } => {
            Error::damaged(format!("in column {:?}, {reason}", column.name()))
        }
        error => error,
    })
}

/// Checks each block, and its entry in the tree of maxima.
fn blocks(column: AnyColumn) -> Result<()> {
    let keys = &column.cells.keys;
    let is_nan = |key| matches!(column.value_type().number(key), Value::Float(x) if x.is_nan());
    let (mut buffer, mut before, mut has_fallen) = ([0; BLOCK_LEN], 0, false);
    for number in 0..block_count(keys.len) {
        let fault = |fault| Error::damaged(format!("block {number} {fault}"));
        let (base, block) = keys.block(number);
        let values = keys.decode(number, &mut buffer);
        let (least, greatest) =
            tantivy_bitpacker::minmax(values.iter().copied()).unwrap_or_default();
        if !is_sound(&block) || least != base {
            return Err(fault("contradicts its tag or its base"));
        }
        if is_nan(least) || is_nan(greatest) {
            return Err(fault("holds NaN"));
        }
        if keys
            .maximum(number)
            .is_some_and(|stored| stored != greatest)
        {
            return Err(fault("contradicts its maximum"));
        }
        has_fallen |= least < before || !values.is_sorted();
        before = greatest;
    }
    if has_fallen != keys.parts.maxima.is_some() {
        return Err(Error::damaged("the tree of maxima is missing or needless"));
    }
    Ok(())
}

/// Whether coding the block again in the same shape gives the same bytes.
fn is_sound(block: &Block) -> bool {
    let (mut buffer, mut copy) = ([0; BLOCK_LEN], BitWriter::default());
    let deltas = block.decode(&mut buffer);
    block.shape.bits(deltas).is_some() && {
        block.shape.write(deltas, &mut copy);
        copy.finish().split_first() == Some((&block.shape.tag(), block.own_bytes()))
    }
}

fn upper_maxima(keys: &Keys) -> Check {
    let levels = || tree_levels(block_count(keys.len));
    for (below, level) in levels().zip(levels().skip(1)) {
        for (place, first) in level.zip(below.clone().step_by(1 << FANOUT_BITS)) {
            let children = (first..below.end).take(1 << FANOUT_BITS);
            if keys.maximum(place) != children.filter_map(|child| keys.maximum(child)).max() {
                return Err("the tree of maxima is inconsistent");
            }
        }
    }
    Ok(())
}

/// Checks that reading a page alone gives the same blocks as following their offsets.
fn page_of_blocks(keys: &Keys, page: Page, bytes: &[u8]) -> Check {
    let numbers = page.first_id / BLOCK_LEN as u64..block_count(page.end_id);
    let outline = |(base, block): (u64, Block)| (base, block.own_bytes().as_ptr_range());
    let by_offset = numbers.clone().map(|number| outline(keys.block(number)));
    let is_whole = (page.end_id.is_multiple_of(BLOCK_LEN as u64) || page.end_id == keys.len)
        && keys.offset(numbers.end) == page.end;
    let agrees =
        is_whole && by_offset.eq(blocks_of_page(keys.parts.bases, page, bytes).map(outline));
    agrees.then_some(()).ok_or("it contradicts the offsets")
}

fn page_of_text(page: Page, bytes: &[u8]) -> Check {
    const FAULT: &str = "its texts contradict their ends";
    let mut total = 0;
    for id in page.first_id..page.end_id {
        total += text_in_page(page, bytes, id).ok_or(FAULT)?.len();
    }
    let count = (page.end_id - page.first_id) as usize;
    let (ends, text) = Block::split_off(bytes, count).ok_or(FAULT)?;
    (is_sound(&ends) && total == text.len())
        .then_some(())
        .ok_or(FAULT)
}
