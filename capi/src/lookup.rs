//! Lookups whose answers go into the caller's memory.

use std::cell::RefCell;
use std::ffi::c_void;
use std::mem::MaybeUninit;

use crate::arguments::*;
use crate::dictionary::{dictc_dictionary, opened};
use crate::status::{Failure, Result, dictc_status, guard};

/// Stands for a miss in a batch of IDs.
pub const DICTC_NO_ID: u64 = u64::MAX;
/// The length of the longest term. A buffer of this size is never too small for one.
pub const DICTC_MAX_TERM_LEN: usize = 65535;

const _: () = assert!(DICTC_MAX_TERM_LEN == dictc::MAX_TERM_LEN);

/// Stores the ID of `term`, or returns DICTC_NOT_FOUND.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dictc_id(
    dictionary: Option<&dictc_dictionary>,
    term: *const c_void,
    len: usize,
    id: *mut u64,
) -> dictc_status {
    guard(|| {
        let id = output(id, "id")?;
        let found = opened(dictionary)?.id(bytes(term, len, "term")?);
        id.write(found.ok_or_else(Failure::no_term)?);
        Ok(())
    })
}

/// Copies the term with this ID to `buffer` and stores its length, or returns DICTC_NOT_FOUND.
/// DICTC_TOO_SMALL stores the length alone.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dictc_term(
    dictionary: Option<&dictc_dictionary>,
    id: u64,
    buffer: *mut c_void,
    capacity: usize,
    len: *mut usize,
) -> dictc_status {
    guard(|| {
        let dictionary = opened(dictionary)?;
        copy_term(|term| dictionary.term_into(id, term), buffer, capacity, len)
    })
}

/// Stores the ID of each of `count` terms, or DICTC_NO_ID. For thousands, it beats single calls.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dictc_ids(
    dictionary: Option<&dictc_dictionary>,
    terms: *const dictc_bytes,
    count: usize,
    ids: *mut u64,
) -> dictc_status {
    guard(|| {
        let ids = output_array(ids, count, "ids")?;
        store_ids(opened(dictionary)?.ids(&term_array(terms, count)?), ids);
        Ok(())
    })
}

/// Copies the terms of `count` IDs to `buffer`, end to end, and stores their total length.
/// Each of `terms` then points at one, or has NULL as its `data` if no term has that ID.
/// DICTC_TOO_SMALL stores the total length alone.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dictc_terms(
    dictionary: Option<&dictc_dictionary>,
    ids: *const u64,
    count: usize,
    terms: *mut dictc_bytes,
    buffer: *mut c_void,
    capacity: usize,
    len: *mut usize,
) -> dictc_status {
    guard(|| {
        let terms = output_array(terms, count, "terms")?;
        let found = opened(dictionary)?.terms(array(ids, count, "ids")?);
        copy_terms(&found, terms, buffer, capacity, len)
    })
}

/// Stores the number of terms below `key`: its ID if it is a term, and else the ID that it would get.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dictc_rank(
    dictionary: Option<&dictc_dictionary>,
    key: *const c_void,
    len: usize,
    rank: *mut u64,
) -> dictc_status {
    guard(|| {
        output(rank, "rank")?.write(opened(dictionary)?.rank(bytes(key, len, "key")?));
        Ok(())
    })
}

/// Stores the IDs of the terms that start with `prefix`: from `*start` up to, but not including,
/// `*end`. It reads none of those terms.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dictc_prefix_ids(
    dictionary: Option<&dictc_dictionary>,
    prefix: *const c_void,
    len: usize,
    start: *mut u64,
    end: *mut u64,
) -> dictc_status {
    guard(|| {
        let ids = opened(dictionary)?
            .prefix(bytes(prefix, len, "prefix")?)
            .ids();
        output(start, "start")?.write(ids.start);
        output(end, "end")?.write(ids.end);
        Ok(())
    })
}

/// A term with its ID.
#[repr(C)]
pub struct dictc_entry {
    pub id: u64,
    pub term: dictc_bytes,
}

/// Stores the terms that `text` starts with, shortest first, and their number. They point into
/// `text`. DICTC_TOO_SMALL stores the first `capacity` of them, and the number of all.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dictc_prefixes_of(
    dictionary: Option<&dictc_dictionary>,
    text: *const c_void,
    len: usize,
    entries: *mut dictc_entry,
    capacity: usize,
    count: *mut usize,
) -> dictc_status {
    guard(|| {
        let entries = output_array(entries, capacity, "entries")?;
        let count = output(count, "count")?.write(0);
        for (id, term) in opened(dictionary)?.prefixes_of(bytes(text, len, "text")?) {
            if let Some(entry) = entries.get_mut(*count) {
                entry.write(dictc_entry {
                    id,
                    term: dictc_bytes::new(term),
                });
            }
            *count += 1;
        }
        if *count > capacity {
            return Err(Failure::too_small(*count, capacity));
        }
        Ok(())
    })
}

pub(crate) fn store_ids(
    found: impl IntoIterator<Item = Option<u64>>,
    ids: &mut [MaybeUninit<u64>],
) {
    for (place, id) in ids.iter_mut().zip(found) {
        place.write(id.unwrap_or(DICTC_NO_ID));
    }
}

/// Hands the caller the term that `decode` makes, if it says that there is one.
#[inline(always)]
pub(crate) unsafe fn copy_term(
    decode: impl Fn(&mut Vec<u8>) -> bool,
    buffer: *mut c_void,
    capacity: usize,
    len: *mut usize,
) -> Result {
    thread_local! {
        /// Decoding writes whole words past a term's end, which the caller's buffer has no room for.
        static SCRATCH: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
    }
    let buffer = output_array(buffer.cast::<u8>(), capacity, "buffer")?.as_mut_ptr();
    let len = output(len, "len")?.write(0);
    let mut copy = |term: &mut Vec<u8>| {
        if !decode(term) {
            return Err(Failure::no_id());
        }
        *len = term.len();
        if term.len() > capacity {
            return Err(Failure::too_small(term.len(), capacity));
        }
        buffer.copy_from_nonoverlapping(term.as_ptr().cast(), term.len());
        Ok(())
    };
    // The scratch is gone if C calls while its thread ends.
    let copied = SCRATCH.try_with(|scratch| copy(&mut scratch.borrow_mut()));
    copied.unwrap_or_else(|_| copy(&mut Vec::new()))
}

pub(crate) unsafe fn copy_terms(
    found: &dictc::Terms,
    terms: &mut [MaybeUninit<dictc_bytes>],
    buffer: *mut c_void,
    capacity: usize,
    len: *mut usize,
) -> Result {
    let mut next = output_array(buffer.cast::<u8>(), capacity, "buffer")?.as_mut_ptr();
    let total = found
        .iter()
        .flatten()
        .map(<[u8]>::len)
        .fold(0, usize::saturating_add);
    output(len, "len")?.write(total);
    if total > capacity {
        return Err(Failure::too_small(total, capacity));
    }
    for (place, term) in terms.iter_mut().zip(found.iter()) {
        place.write(term.map_or(dictc_bytes::NULL, |term| {
            let (data, len) = (next.cast_const().cast(), term.len());
            next.copy_from_nonoverlapping(term.as_ptr().cast(), len);
            next = next.add(len);
            dictc_bytes { data, len }
        }));
    }
    Ok(())
}
