//! The choices that a build offers.

use std::ffi::c_char;

use dictc::{Combine, Options, Sorter};

use crate::arguments::*;
use crate::column::{dictc_value_type, value_type};
use crate::status::{Result, dictc_status, guard};

/// How to build. The names and defaults are those of the flags of `dictc build`.
#[derive(Default)]
pub struct dictc_options {
    /// Kept as changes, since a lexicon applies them to the options that its folder has.
    changes: Vec<Box<dyn Fn(Options) -> Options + Send + Sync>>,
    /// Each for one column, or for all.
    rules: Vec<(Option<String>, Combine)>,
}

impl dictc_options {
    pub(crate) fn applied_to(&self, options: Options) -> Options {
        self.changes
            .iter()
            .fold(options, |options, change| change(options))
    }

    pub(crate) fn sorter(&self) -> Result<Sorter> {
        let mut sorter = Sorter::new(self.applied_to(Options::default()))?;
        for (column, rule) in &self.rules {
            sorter = match column {
                Some(name) => sorter.combine_column(name, *rule)?,
                None => sorter.combine(*rule),
            };
        }
        Ok(sorter)
    }
}

/// Notes that `setter` is to be called with what `argument` gives, unless that fails.
fn set<T: Clone + Send + Sync + 'static>(
    options: Option<&mut dictc_options>,
    setter: fn(Options, T) -> Options,
    argument: impl FnOnce() -> Result<T>,
) -> dictc_status {
    guard(|| {
        let (options, argument) = (required(options, "options")?, argument()?);
        options
            .changes
            .push(Box::new(move |it| setter(it, argument.clone())));
        Ok(())
    })
}

/// The default options. Whether they fit together is checked when they are used.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dictc_options_new(out: *mut *mut dictc_options) -> dictc_status {
    new_handle(out, || Ok(dictc_options::default()))
}

/// "front", the default, or "louds".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dictc_options_layout(
    options: Option<&mut dictc_options>,
    name: *const c_char,
) -> dictc_status {
    set(options, Options::layout, || {
        Ok(c_string(name, "name")?.parse()?)
    })
}

/// "multi", the default, "huffman" or "plain".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dictc_options_coding(
    options: Option<&mut dictc_options>,
    name: *const c_char,
) -> dictc_status {
    set(options, Options::coding, || {
        Ok(c_string(name, "name")?.parse()?)
    })
}

/// The number of terms in a block of the front layout. By default the builder chooses.
#[unsafe(no_mangle)]
pub extern "C" fn dictc_options_block_size(
    options: Option<&mut dictc_options>,
    terms: u32,
) -> dictc_status {
    set(options, Options::block_size, || Ok(terms))
}

/// Whether to add an index that makes misses quick. Off by default.
#[unsafe(no_mangle)]
pub extern "C" fn dictc_options_hash_index(
    options: Option<&mut dictc_options>,
    on: bool,
) -> dictc_status {
    set(options, Options::hash_index, || Ok(on))
}

/// Whether to add an index for dictc_containing, dictc_wildcard and dictc_regex. Off by default.
#[unsafe(no_mangle)]
pub extern "C" fn dictc_options_infix_index(
    options: Option<&mut dictc_options>,
    on: bool,
) -> dictc_status {
    set(options, Options::infix_index, || Ok(on))
}

/// Whether to add an index for dictc_suggest and dictc_fuzzy. Off by default.
#[unsafe(no_mangle)]
pub extern "C" fn dictc_options_typo_index(
    options: Option<&mut dictc_options>,
    on: bool,
) -> dictc_status {
    set(options, Options::typo_index, || Ok(on))
}

/// Adds a column, which holds one value for each term.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dictc_options_column(
    options: Option<&mut dictc_options>,
    name: *const c_char,
    r#type: dictc_value_type,
) -> dictc_status {
    set(
        options,
        |it, (name, value_type): (String, _)| it.typed_column(name, value_type),
        || Ok((c_string(name, "name")?.into(), value_type(r#type)?)),
    )
}

/// What a repeated term gets in `column`, or with NULL in each column that has no rule of its own:
/// "sum", the default, "max" or "first". Text always keeps the first. With NULL there is also "best",
/// which keeps one whole row: the first with the greatest number in the first column of numbers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dictc_options_combine(
    options: Option<&mut dictc_options>,
    column: *const c_char,
    rule: *const c_char,
) -> dictc_status {
    guard(|| {
        let rule = (
            optional_c_string(column, "column")?,
            c_string(rule, "rule")?.parse()?,
        );
        required(options, "options")?.rules.push(rule);
        Ok(())
    })
}

/// The most bytes of terms and values to hold, 1 GiB by default. The rest goes to temporary files.
#[unsafe(no_mangle)]
pub extern "C" fn dictc_options_memory(
    options: Option<&mut dictc_options>,
    bytes: usize,
) -> dictc_status {
    set(options, Options::memory, || Ok(bytes))
}

/// The folder for temporary files, the system's by default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dictc_options_temp_dir(
    options: Option<&mut dictc_options>,
    path: *const c_char,
) -> dictc_status {
    set(options, Options::temp_dir, || Ok(c_path(path)?.to_owned()))
}

/// The most threads to use, 1 for none but the caller's. By default there is one for each core.
#[unsafe(no_mangle)]
pub extern "C" fn dictc_options_threads(
    options: Option<&mut dictc_options>,
    threads: usize,
) -> dictc_status {
    set(options, Options::threads, || Ok(threads))
}

#[unsafe(no_mangle)]
pub extern "C" fn dictc_options_free(options: Option<Box<dictc_options>>) {
    free_handle(options);
}
