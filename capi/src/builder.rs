//! Building a dictionary from terms in any order.

use std::ffi::{c_char, c_int, c_void};
use std::io::{self, Write};

use dictc::{Dictionary, Sorter};

use crate::arguments::*;
use crate::column::dictc_value;
use crate::dictionary::dictc_dictionary;
use crate::options::dictc_options;
use crate::status::{Failure, Result, dictc_status, guard};

/// Makes a dictionary from terms in any order, repeats included. It is Rust's `Sorter`.
///
/// One of dictc_builder_save, dictc_builder_write_to and dictc_builder_finish uses up its terms,
/// whether or not that succeeds. It still has to be freed.
pub struct dictc_builder(Option<Sorter>);

fn used_up() -> Failure {
    Failure::invalid("the builder has been saved, written or finished")
}

fn take(builder: Option<&mut dictc_builder>) -> Result<Sorter> {
    required(builder, "builder")?.0.take().ok_or_else(used_up)
}

/// `options` may be NULL, for the defaults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dictc_builder_new(
    options: Option<&dictc_options>,
    out: *mut *mut dictc_builder,
) -> dictc_status {
    new_handle(out, || {
        Ok(dictc_builder(Some(
            options.unwrap_or(&Default::default()).sorter()?,
        )))
    })
}

/// Adds a copy of `term`. If that fails, the builder keeps all other terms.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dictc_builder_insert(
    builder: Option<&mut dictc_builder>,
    term: *const c_void,
    len: usize,
) -> dictc_status {
    dictc_builder_insert_row(builder, term, len, std::ptr::null(), 0)
}

/// Like dictc_builder_insert, with one value for each column, in their order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dictc_builder_insert_row(
    builder: Option<&mut dictc_builder>,
    term: *const c_void,
    len: usize,
    values: *const dictc_value,
    count: usize,
) -> dictc_status {
    guard(|| {
        let sorter = required(builder, "builder")?
            .0
            .as_mut()
            .ok_or_else(used_up)?;
        let row = array(values, count, "values")?
            .iter()
            .map(|value| value.get());
        Ok(sorter.insert_row(bytes(term, len, "term")?, &row.collect::<Result<Vec<_>>>()?)?)
    })
}

/// Writes the dictionary to `path`. A file that is there is replaced all at once: whatever goes
/// wrong, either it or the new one is whole, and those who have it open go on reading it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dictc_builder_save(
    builder: Option<&mut dictc_builder>,
    path: *const c_char,
) -> dictc_status {
    guard(|| {
        let path = c_path(path)?;
        take(builder)?.into_builder()?.save(path)?;
        Ok(())
    })
}

/// Takes all `len` bytes and returns 0, or returns anything else to end the call with DICTC_IO_ERROR.
pub type dictc_write_fn =
    Option<unsafe extern "C" fn(context: *mut c_void, data: *const c_void, len: usize) -> c_int>;

struct Callback {
    write: unsafe extern "C" fn(*mut c_void, *const c_void, usize) -> c_int,
    context: *mut c_void,
    /// What it last returned. After a failure it is not called again, not even to flush a buffer.
    code: c_int,
}

impl Write for Callback {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.code == 0 {
            // SAFETY: it is the caller's own function, with the caller's context.
            self.code = unsafe { (self.write)(self.context, bytes.as_ptr().cast(), bytes.len()) };
        }
        match self.code {
            0 => Ok(bytes.len()),
            code => Err(io::Error::other(format!("`write` returned {code}"))),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Hands the dictionary's bytes to `write`, in order and on this thread. `context` may be NULL.
#[unsafe(no_mangle)]
pub extern "C" fn dictc_builder_write_to(
    builder: Option<&mut dictc_builder>,
    write: dictc_write_fn,
    context: *mut c_void,
) -> dictc_status {
    guard(|| {
        let write = required(write, "write")?;
        take(builder)?.into_builder()?.write_to(Callback {
            write,
            context,
            code: 0,
        })?;
        Ok(())
    })
}

/// Makes the dictionary in memory.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dictc_builder_finish(
    builder: Option<&mut dictc_builder>,
    out: *mut *mut dictc_dictionary,
) -> dictc_status {
    new_handle(out, || {
        Ok(dictc_dictionary(Dictionary::from_bytes(
            take(builder)?.finish()?,
        )?))
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn dictc_builder_free(builder: Option<Box<dictc_builder>>) {
    free_handle(builder);
}
