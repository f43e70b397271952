//! Searches that give their terms one at a time.

use std::ffi::c_void;

use dictc::{Dictionary, FuzzyOptions, Pattern, PatternMatches, Stream};

use crate::arguments::*;
use crate::dictionary::{dictc_dictionary, opened};
use crate::lookup::dictc_entry;
use crate::status::{Failure, Result, dictc_status, guard};

/// For dictc_prefix and dictc_range: from the last term to the first.
pub const DICTC_REVERSE: u32 = 2;
/// For searches that name it: ignores case and accents.
pub const DICTC_FOLD: u32 = 4;
/// For dictc_fuzzy: swapping two neighbouring characters is one edit, not two.
pub const DICTC_TRANSPOSE: u32 = 8;
/// For dictc_fuzzy: every term that starts with a match is a match too.
pub const DICTC_AS_PREFIX: u32 = 16;

/// The terms that a search finds, in byte order. It reads them as they are asked for.
pub struct dictc_cursor(Search);

self_cell::self_cell!(
    struct Search {
        owner: Dictionary,
        #[not_covariant]
        dependent: Found,
    }
);

type Found<'a> = Box<dyn Lend + Send + 'a>;

trait Lend {
    fn lend(&mut self) -> Option<(u64, &[u8])>;
}

impl Lend for Stream<'_> {
    fn lend(&mut self) -> Option<(u64, &[u8])> {
        self.next()
    }
}

impl Lend for PatternMatches<'_> {
    fn lend(&mut self) -> Option<(u64, &[u8])> {
        self.next()
    }
}

impl dictc_cursor {
    fn new(
        dictionary: Option<&dictc_dictionary>,
        start: impl FnOnce(&Dictionary) -> Found<'_>,
    ) -> Result<Self> {
        Ok(Self(Search::new(opened(dictionary)?.clone(), start)))
    }

    fn streaming(
        dictionary: Option<&dictc_dictionary>,
        flags: u32,
        stream: impl FnOnce(&Dictionary) -> Stream<'_>,
    ) -> Result<Self> {
        check_flags(flags, DICTC_REVERSE)?;
        Self::new(dictionary, |dictionary| match flags & DICTC_REVERSE {
            0 => Box::new(stream(dictionary)),
            _ => Box::new(stream(dictionary).rev()),
        })
    }

    fn matching(dictionary: Option<&dictc_dictionary>, pattern: &Pattern) -> Result<Self> {
        Self::new(dictionary, |dictionary| {
            Box::new(dictionary.matching(pattern))
        })
    }
}

/// The terms that start with `prefix`. `flags` is 0 or DICTC_REVERSE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dictc_prefix(
    dictionary: Option<&dictc_dictionary>,
    prefix: *const c_void,
    len: usize,
    flags: u32,
    out: *mut *mut dictc_cursor,
) -> dictc_status {
    new_handle(out, || {
        let prefix = bytes(prefix, len, "prefix")?;
        dictc_cursor::streaming(dictionary, flags, |dictionary| dictionary.prefix(prefix))
    })
}

/// The terms from the key `start` up to, but not including, the key `stop`. Either may be NULL, for
/// no bound. `flags` is 0 or DICTC_REVERSE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dictc_range(
    dictionary: Option<&dictc_dictionary>,
    start: Option<&dictc_bytes>,
    stop: Option<&dictc_bytes>,
    flags: u32,
    out: *mut *mut dictc_cursor,
) -> dictc_status {
    new_handle(out, || {
        let start = start.map_or(Ok(&[][..]), |key| key.get("start"))?;
        let stop = stop.map(|key| key.get("stop")).transpose()?;
        dictc_cursor::streaming(dictionary, flags, |dictionary| match stop {
            Some(stop) => dictionary.range(start..).lt(stop),
            None => dictionary.range(start..),
        })
    })
}

/// The terms within `distance` edits, at most 3, of the UTF-8 text `query`. An edit inserts, deletes
/// or replaces a character. `flags` has any of DICTC_TRANSPOSE, DICTC_AS_PREFIX and DICTC_FOLD.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dictc_fuzzy(
    dictionary: Option<&dictc_dictionary>,
    query: *const c_void,
    len: usize,
    distance: u32,
    flags: u32,
    out: *mut *mut dictc_cursor,
) -> dictc_status {
    new_handle(out, || {
        check_flags(flags, DICTC_TRANSPOSE | DICTC_AS_PREFIX | DICTC_FOLD)?;
        let query = utf8(query, len, "query")?;
        let options = FuzzyOptions::new(distance)
            .transpositions(flags & DICTC_TRANSPOSE != 0)
            .prefix(flags & DICTC_AS_PREFIX != 0);
        match flags & DICTC_FOLD {
            0 => dictc_cursor::matching(dictionary, &Pattern::fuzzy(query, options)?),
            _ => dictc_cursor::matching(dictionary, &Pattern::fuzzy_folded(query, options)?),
        }
    })
}

/// The terms that match `pattern` as a whole, in the syntax of Rust's regex crate. `flags` is 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dictc_regex(
    dictionary: Option<&dictc_dictionary>,
    pattern: *const c_void,
    len: usize,
    flags: u32,
    out: *mut *mut dictc_cursor,
) -> dictc_status {
    new_handle(out, || {
        check_flags(flags, 0)?;
        dictc_cursor::matching(dictionary, &Pattern::regex(utf8(pattern, len, "pattern")?)?)
    })
}

/// The terms that match `pattern`, in which `*` is any run of characters and `?` is one.
/// `flags` is 0 or DICTC_FOLD.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dictc_wildcard(
    dictionary: Option<&dictc_dictionary>,
    pattern: *const c_void,
    len: usize,
    flags: u32,
    out: *mut *mut dictc_cursor,
) -> dictc_status {
    new_handle(out, || {
        check_flags(flags, DICTC_FOLD)?;
        let pattern = utf8(pattern, len, "pattern")?;
        match flags & DICTC_FOLD {
            0 => dictc_cursor::matching(dictionary, &Pattern::wildcard(pattern)?),
            _ => dictc_cursor::matching(dictionary, &Pattern::wildcard_folded(pattern)?),
        }
    })
}

/// The terms that have `text` anywhere. `flags` is 0 or DICTC_FOLD.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dictc_containing(
    dictionary: Option<&dictc_dictionary>,
    text: *const c_void,
    len: usize,
    flags: u32,
    out: *mut *mut dictc_cursor,
) -> dictc_status {
    new_handle(out, || {
        check_flags(flags, DICTC_FOLD)?;
        let text = bytes(text, len, "text")?;
        match flags & DICTC_FOLD {
            0 => dictc_cursor::matching(dictionary, &Pattern::containing(text)),
            _ => dictc_cursor::matching(dictionary, &Pattern::containing_folded(text)?),
        }
    })
}

/// Stores the next term and its ID, or returns DICTC_NOT_FOUND if none is left. The term's bytes are
/// the cursor's, and valid until its next call.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dictc_cursor_next(
    cursor: Option<&mut dictc_cursor>,
    entry: *mut dictc_entry,
) -> dictc_status {
    guard(|| {
        let entry = output(entry, "entry")?;
        required(cursor, "cursor")?
            .0
            .with_dependent_mut(|_, found| {
                let ended = || Failure::not_found(c"the cursor has no more terms");
                let (id, term) = found.lend().ok_or_else(ended)?;
                entry.write(dictc_entry {
                    id,
                    term: dictc_bytes::new(term),
                });
                Ok(())
            })
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn dictc_cursor_free(cursor: Option<Box<dictc_cursor>>) {
    free_handle(cursor);
}
