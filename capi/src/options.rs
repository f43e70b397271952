//! The choices that a build offers.

use std::ffi::c_char;

use dictc::{Combine, Options, Sorter};

use crate::arguments::*;
use crate::column::{dictc_value_type, value_type};
use crate::status::{Result, dictc_status, guard};

/// How to build. The names and defaults are those of the flags of `dictc build`.
#[derive(Default)]
pub struct dictc_options {
    build: Options,
    /// Each for one column, or for all.
    rules: Vec<(Option<String>, Combine)>,
}

pub(crate) fn or_default(options: Option<&dictc_options>) -> Options {
    options.map(|it| it.build.clone()).unwrap_or_default()
}

pub(crate) fn new_sorter(options: Option<&dictc_options>) -> Result<Sorter> {
    let mut sorter = Sorter::new(or_default(options))?;
    for (column, rule) in options.iter().flat_map(|it| &it.rules) {
        sorter = match column {
            Some(name) => sorter.combine_column(name, *rule)?,
            None => sorter.combine(*rule),
        };
    }
    Ok(sorter)
}

/// If `change` fails, the options stay as they were.
fn set(
    options: Option<&mut dictc_options>,
    change: impl FnOnce(Options) -> Result<Options>,
) -> dictc_status {
    guard(|| {
        let options = required(options, "options")?;
        options.build = change(options.build.clone())?;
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
    set(
        options,
        |it| Ok(it.layout(c_string(name, "name")?.parse()?)),
    )
}

/// "multi", the default, "huffman" or "plain".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dictc_options_coding(
    options: Option<&mut dictc_options>,
    name: *const c_char,
) -> dictc_status {
    set(
        options,
        |it| Ok(it.coding(c_string(name, "name")?.parse()?)),
    )
}

/// The number of terms in a block of the front layout. By default the builder chooses.
#[unsafe(no_mangle)]
pub extern "C" fn dictc_options_block_size(
    options: Option<&mut dictc_options>,
    terms: u32,
) -> dictc_status {
    set(options, |it| Ok(it.block_size(terms)))
}

/// Whether to add an index that makes misses quick. Off by default.
#[unsafe(no_mangle)]
pub extern "C" fn dictc_options_hash_index(
    options: Option<&mut dictc_options>,
    on: bool,
) -> dictc_status {
    set(options, |it| Ok(it.hash_index(on)))
}

/// Whether to add an index for dictc_containing, dictc_wildcard and dictc_regex. Off by default.
#[unsafe(no_mangle)]
pub extern "C" fn dictc_options_infix_index(
    options: Option<&mut dictc_options>,
    on: bool,
) -> dictc_status {
    set(options, |it| Ok(it.infix_index(on)))
}

/// Adds a column, which holds one value for each term.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dictc_options_column(
    options: Option<&mut dictc_options>,
    name: *const c_char,
    r#type: dictc_value_type,
) -> dictc_status {
    set(options, |it| {
        Ok(it.typed_column(c_string(name, "name")?, value_type(r#type)?))
    })
}

/// What a repeated term gets in `column`, or with NULL in each column that has no rule of its own:
/// "sum", the default, "max" or "first". Text always keeps the first.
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
    set(options, |it| Ok(it.memory(bytes)))
}

/// The folder for temporary files, the system's by default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dictc_options_temp_dir(
    options: Option<&mut dictc_options>,
    path: *const c_char,
) -> dictc_status {
    set(options, |it| Ok(it.temp_dir(c_path(path)?)))
}

/// The most threads to use, 1 for none but the caller's. By default there is one for each core.
#[unsafe(no_mangle)]
pub extern "C" fn dictc_options_threads(
    options: Option<&mut dictc_options>,
    threads: usize,
) -> dictc_status {
    set(options, |it| Ok(it.threads(threads)))
}

#[unsafe(no_mangle)]
pub extern "C" fn dictc_options_free(options: Option<Box<dictc_options>>) {
    free_handle(options);
}
