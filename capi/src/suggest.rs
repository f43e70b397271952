//! Corrections and completions.

use std::ffi::{c_char, c_void};

use dictc::{Dictionary, Ranking, Suggester, Suggestion};

use crate::arguments::*;
use crate::dictionary::{dictc_dictionary, opened};
use crate::status::{Failure, Result, dictc_status, guard};

/// Says whether the term with this ID may be suggested.
pub type dictc_filter_fn = Option<unsafe extern "C" fn(context: *mut c_void, id: u64) -> bool>;

/// How to find and rank suggestions. By default, the best have the fewest edits, then the highest
/// value, then the lowest ID. An edit inserts, deletes or replaces a character, or swaps two.
#[derive(Default)]
pub struct dictc_suggest_options {
    distance: Option<u32>,
    fold: bool,
    by: Option<String>,
    any_word: bool,
    rank: Ranking,
    lowest_first: bool,
    filter: dictc_filter_fn,
    context: *mut c_void,
}

impl dictc_suggest_options {
    fn suggester<'a>(
        &self,
        dictionary: &'a Dictionary,
    ) -> Result<Suggester<'a, impl Fn(u64) -> bool + use<>>> {
        let mut suggester = dictionary
            .suggester()
            .fold(self.fold)
            .any_word(self.any_word)
            .rank(self.rank)
            .lowest_first(self.lowest_first);
        if let Some(distance) = self.distance {
            suggester = suggester.distance(distance);
        }
        if let Some(column) = &self.by {
            suggester = suggester.by(column)?;
        }
        let (filter, context) = (self.filter, self.context);
        // SAFETY: it is the caller's own function, with the caller's context.
        Ok(suggester.filter(move |id| filter.is_none_or(|filter| unsafe { filter(context, id) })))
    }
}

fn set(
    options: Option<&mut dictc_suggest_options>,
    change: impl FnOnce(&mut dictc_suggest_options),
) -> dictc_status {
    guard(|| required(options, "options").map(change))
}

/// The default options. They are checked when they are used.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dictc_suggest_options_new(
    out: *mut *mut dictc_suggest_options,
) -> dictc_status {
    new_handle(out, || Ok(dictc_suggest_options::default()))
}

/// The most edits, up to 3. The default is 2 for dictc_suggest, and 0 for dictc_complete.
#[unsafe(no_mangle)]
pub extern "C" fn dictc_suggest_options_distance(
    options: Option<&mut dictc_suggest_options>,
    distance: u32,
) -> dictc_status {
    set(options, |it| it.distance = Some(distance))
}

/// Whether to ignore case and accents. Off by default.
#[unsafe(no_mangle)]
pub extern "C" fn dictc_suggest_options_fold(
    options: Option<&mut dictc_suggest_options>,
    on: bool,
) -> dictc_status {
    set(options, |it| it.fold = on)
}

/// Whether dictc_complete also matches from the start of any word in a term. Off by default.
#[unsafe(no_mangle)]
pub extern "C" fn dictc_suggest_options_any_word(
    options: Option<&mut dictc_suggest_options>,
    on: bool,
) -> dictc_status {
    set(options, |it| it.any_word = on)
}

/// The column to rank by, or NULL for the default: the first column of numbers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dictc_suggest_options_by(
    options: Option<&mut dictc_suggest_options>,
    column: *const c_char,
) -> dictc_status {
    guard(|| {
        required(options, "options")?.by = optional_c_string(column, "column")?;
        Ok(())
    })
}

/// "edits", the default, or "likely", which weighs how probable the slip is against the term's value,
/// taken as a frequency.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dictc_suggest_options_rank(
    options: Option<&mut dictc_suggest_options>,
    name: *const c_char,
) -> dictc_status {
    guard(|| {
        required(options, "options")?.rank = c_string(name, "name")?.parse()?;
        Ok(())
    })
}

/// Whether a lower value is better, as with ranks. Off by default. It does not go with "likely".
#[unsafe(no_mangle)]
pub extern "C" fn dictc_suggest_options_lowest_first(
    options: Option<&mut dictc_suggest_options>,
    on: bool,
) -> dictc_status {
    set(options, |it| it.lowest_first = on)
}

/// Keeps only the terms that pass `filter`. Both arguments are kept, and may be NULL. The filter is
/// called on the thread that asks for suggestions, and only about terms that could make the list.
#[unsafe(no_mangle)]
pub extern "C" fn dictc_suggest_options_filter(
    options: Option<&mut dictc_suggest_options>,
    filter: dictc_filter_fn,
    context: *mut c_void,
) -> dictc_status {
    set(options, |it| (it.filter, it.context) = (filter, context))
}

#[unsafe(no_mangle)]
pub extern "C" fn dictc_suggest_options_free(options: Option<Box<dictc_suggest_options>>) {
    free_handle(options);
}

/// A list of suggestions, the best first.
pub struct dictc_suggestions(Vec<Suggestion>);

#[repr(C)]
pub struct dictc_suggestion {
    pub id: u64,
    pub term: dictc_bytes,
    /// The number of edits from the query to the term, or for a completion to its closest prefix.
    pub distance: u32,
}

/// The best `n` terms near `word`. `options` may be NULL, for the defaults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dictc_suggest(
    dictionary: Option<&dictc_dictionary>,
    word: *const c_void,
    len: usize,
    n: usize,
    options: Option<&dictc_suggest_options>,
    out: *mut *mut dictc_suggestions,
) -> dictc_status {
    new_handle(out, || {
        let suggester = options
            .unwrap_or(&Default::default())
            .suggester(opened(dictionary)?)?;
        Ok(dictc_suggestions(
            suggester.suggest(bytes(word, len, "word")?, n)?,
        ))
    })
}

/// Like dictc_suggest, but a term need only start with something near `prefix`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dictc_complete(
    dictionary: Option<&dictc_dictionary>,
    prefix: *const c_void,
    len: usize,
    n: usize,
    options: Option<&dictc_suggest_options>,
    out: *mut *mut dictc_suggestions,
) -> dictc_status {
    new_handle(out, || {
        let suggester = options
            .unwrap_or(&Default::default())
            .suggester(opened(dictionary)?)?;
        Ok(dictc_suggestions(
            suggester.complete(bytes(prefix, len, "prefix")?, n)?,
        ))
    })
}

/// Stores the suggestion at `index`, from 0, or returns DICTC_NOT_FOUND past the last. Its term is
/// valid until the list is freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dictc_suggestions_at(
    suggestions: Option<&dictc_suggestions>,
    index: usize,
    suggestion: *mut dictc_suggestion,
) -> dictc_status {
    guard(|| {
        let suggestion = output(suggestion, "suggestion")?;
        let past = || Failure::not_found(c"the index is past the last suggestion");
        let found = required(suggestions, "suggestions")?
            .0
            .get(index)
            .ok_or_else(past)?;
        suggestion.write(dictc_suggestion {
            id: found.id,
            term: dictc_bytes::new(&found.term),
            distance: found.distance,
        });
        Ok(())
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn dictc_suggestions_free(suggestions: Option<Box<dictc_suggestions>>) {
    free_handle(suggestions);
}
