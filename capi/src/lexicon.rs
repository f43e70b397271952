//! The dictionary that grows.

use std::ffi::{c_char, c_void};

use dictc::Lexicon;

use crate::arguments::*;
use crate::dictionary::open_options;
use crate::lookup::{copy_term, copy_terms, store_ids};
use crate::options::dictc_options;
use crate::status::{Failure, Result, dictc_status, guard};

/// A folder of terms that grows, and in which a committed ID is never lost, changed or given again.
/// Its IDs are not ranks. One handle at a time can write, and readers never wait for it.
pub struct dictc_lexicon(Lexicon);

fn viewed(lexicon: Option<&dictc_lexicon>) -> Result<&Lexicon> {
    Ok(&required(lexicon, "lexicon")?.0)
}

fn changed(lexicon: Option<&mut dictc_lexicon>) -> Result<&mut Lexicon> {
    Ok(&mut required(lexicon, "lexicon")?.0)
}

/// Opens the last commit in the folder `path` for reading. `flags` is 0 or DICTC_SKIP_CHECKSUM.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dictc_lexicon_open(
    path: *const c_char,
    flags: u32,
    out: *mut *mut dictc_lexicon,
) -> dictc_status {
    new_handle(out, || {
        Ok(dictc_lexicon(
            open_options(flags)?.open_lexicon(c_path(path)?)?,
        ))
    })
}

/// Opens the folder `path` for writing too, and makes it if it is missing. While there is another
/// writer, it returns DICTC_LOCKED at once. A writer sees its own changes before they are committed.
///
/// `options` may be NULL, and has no columns. The folder keeps its layout, coding, block size and
/// indexes; those that `options` sets replace them, for the segments written from now on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dictc_lexicon_open_writer(
    path: *const c_char,
    options: Option<&dictc_options>,
    out: *mut *mut dictc_lexicon,
) -> dictc_status {
    new_handle(out, || {
        let mut lexicon = Lexicon::open_writer(c_path(path)?)?;
        if let Some(options) = options {
            lexicon.set_options(options.applied_to(lexicon.options()))?;
        }
        Ok(dictc_lexicon(lexicon))
    })
}

/// A reader of what `lexicon` sees now, for threads that look terms up while it changes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dictc_lexicon_snapshot(
    lexicon: Option<&dictc_lexicon>,
    out: *mut *mut dictc_lexicon,
) -> dictc_status {
    new_handle(out, || Ok(dictc_lexicon(viewed(lexicon)?.snapshot())))
}

/// Moves a reader on to the last commit. Until then it sees what was committed when it opened.
#[unsafe(no_mangle)]
pub extern "C" fn dictc_lexicon_refresh(lexicon: Option<&mut dictc_lexicon>) -> dictc_status {
    guard(|| Ok(changed(lexicon)?.refresh().map(drop)?))
}

/// Changes that are not committed are lost, and their IDs may be given again.
#[unsafe(no_mangle)]
pub extern "C" fn dictc_lexicon_close(lexicon: Option<Box<dictc_lexicon>>) {
    free_handle(lexicon);
}

/// Stores the ID of each of `count` terms. The new ones get the next unused IDs, in byte order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dictc_lexicon_add(
    lexicon: Option<&mut dictc_lexicon>,
    terms: *const dictc_bytes,
    count: usize,
    ids: *mut u64,
) -> dictc_status {
    guard(|| {
        let ids = output_array(ids, count, "ids")?;
        let given = changed(lexicon)?.add(&term_array(terms, count)?)?;
        store_ids(given.into_iter().map(Some), ids);
        Ok(())
    })
}

/// Removes `term`, or returns DICTC_NOT_FOUND. Its ID is never given again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dictc_lexicon_remove(
    lexicon: Option<&mut dictc_lexicon>,
    term: *const c_void,
    len: usize,
) -> dictc_status {
    guard(|| {
        let removed = changed(lexicon)?.remove(bytes(term, len, "term")?)?;
        removed.map(drop).ok_or_else(Failure::no_term)
    })
}

/// Makes all changes so far durable, and then visible to readers. If it fails, close the lexicon and
/// open it again: it has all of these changes or none.
#[unsafe(no_mangle)]
pub extern "C" fn dictc_lexicon_commit(lexicon: Option<&mut dictc_lexicon>) -> dictc_status {
    guard(|| Ok(changed(lexicon)?.commit()?))
}

/// Rewrites the lexicon at its smallest, and commits. No answer changes.
#[unsafe(no_mangle)]
pub extern "C" fn dictc_lexicon_compact(lexicon: Option<&mut dictc_lexicon>) -> dictc_status {
    guard(|| Ok(changed(lexicon)?.compact()?))
}

/// Stores the number of terms.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dictc_lexicon_len(
    lexicon: Option<&dictc_lexicon>,
    len: *mut u64,
) -> dictc_status {
    guard(|| {
        output(len, "len")?.write(viewed(lexicon)?.len());
        Ok(())
    })
}

/// Stores the ID that the next new term will get, which is the length for an array by ID.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dictc_lexicon_next_id(
    lexicon: Option<&dictc_lexicon>,
    id: *mut u64,
) -> dictc_status {
    guard(|| {
        output(id, "id")?.write(viewed(lexicon)?.next_id());
        Ok(())
    })
}

/// As dictc_id.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dictc_lexicon_id(
    lexicon: Option<&dictc_lexicon>,
    term: *const c_void,
    len: usize,
    id: *mut u64,
) -> dictc_status {
    guard(|| {
        let id = output(id, "id")?;
        let found = viewed(lexicon)?.id(bytes(term, len, "term")?);
        id.write(found.ok_or_else(Failure::no_term)?);
        Ok(())
    })
}

/// As dictc_term. The ID of a removed term is DICTC_NOT_FOUND.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dictc_lexicon_term(
    lexicon: Option<&dictc_lexicon>,
    id: u64,
    buffer: *mut c_void,
    capacity: usize,
    len: *mut usize,
) -> dictc_status {
    guard(|| {
        let lexicon = viewed(lexicon)?;
        copy_term(|term| lexicon.term_into(id, term), buffer, capacity, len)
    })
}

/// As dictc_ids.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dictc_lexicon_ids(
    lexicon: Option<&dictc_lexicon>,
    terms: *const dictc_bytes,
    count: usize,
    ids: *mut u64,
) -> dictc_status {
    guard(|| {
        let ids = output_array(ids, count, "ids")?;
        store_ids(viewed(lexicon)?.ids(&term_array(terms, count)?), ids);
        Ok(())
    })
}

/// As dictc_terms.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dictc_lexicon_terms(
    lexicon: Option<&dictc_lexicon>,
    ids: *const u64,
    count: usize,
    terms: *mut dictc_bytes,
    buffer: *mut c_void,
    capacity: usize,
    len: *mut usize,
) -> dictc_status {
    guard(|| {
        let terms = output_array(terms, count, "terms")?;
        let found = viewed(lexicon)?.terms(array(ids, count, "ids")?);
        copy_terms(&found, terms, buffer, capacity, len)
    })
}
