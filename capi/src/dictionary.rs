//! Opening a dictionary, and asking about it as a whole.

use std::ffi::{c_char, c_void};

use dictc::{Dictionary, OpenOptions};

use crate::arguments::*;
use crate::status::{Result, dictc_status, guard};

/// An immutable set of terms, each with an ID: its rank in byte order.
pub struct dictc_dictionary(pub(crate) Dictionary);

/// For opening: skips the checksum, which reads every byte. Damaged bytes may then give wrong
/// answers, but nothing worse.
pub const DICTC_SKIP_CHECKSUM: u32 = 1;

#[inline]
pub(crate) fn opened(dictionary: Option<&dictc_dictionary>) -> Result<&Dictionary> {
    Ok(&required(dictionary, "dictionary")?.0)
}

pub(crate) fn open_options(flags: u32) -> Result<OpenOptions> {
    check_flags(flags, DICTC_SKIP_CHECKSUM)?;
    Ok(OpenOptions::new().checksum(flags & DICTC_SKIP_CHECKSUM == 0))
}

/// Maps the file at `path` into memory, and checks its checksum. The file may be replaced or deleted
/// while it is open, but not changed or truncated in place.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dictc_open(
    path: *const c_char,
    out: *mut *mut dictc_dictionary,
) -> dictc_status {
    dictc_open_with(path, 0, out)
}

/// Like dictc_open. `flags` is 0 or DICTC_SKIP_CHECKSUM.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dictc_open_with(
    path: *const c_char,
    flags: u32,
    out: *mut *mut dictc_dictionary,
) -> dictc_status {
    new_handle(out, || {
        Ok(dictc_dictionary(open_options(flags)?.open(c_path(path)?)?))
    })
}

/// Tells the caller that dictc no longer reads its buffer.
pub type dictc_release_fn = Option<unsafe extern "C" fn(context: *mut c_void)>;

/// The caller's buffer.
struct Lent {
    bytes: *const [u8],
    release: dictc_release_fn,
    context: *mut c_void,
}

// SAFETY: the caller promises that the bytes stay as they are, and that any thread may release them.
unsafe impl Send for Lent {}
// SAFETY: likewise.
unsafe impl Sync for Lent {}

impl AsRef<[u8]> for Lent {
    fn as_ref(&self) -> &[u8] {
        // SAFETY: the bytes stay valid until `drop` releases them.
        unsafe { &*self.bytes }
    }
}

impl Drop for Lent {
    fn drop(&mut self) {
        if let Some(release) = self.release {
            // SAFETY: it is the caller's own function, with the caller's context.
            unsafe { release(self.context) }
        }
    }
}

/// Reads a dictionary in place from the caller's buffer, at any alignment, and copies nothing.
/// `flags` is 0 or DICTC_SKIP_CHECKSUM.
///
/// The bytes must stay as they are until the dictionary and all its cursors and columns are given
/// back. Then, or at once if this call fails, `release(context)` is called, once, on the thread that
/// gave back the last. Both may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dictc_from_bytes(
    data: *const c_void,
    len: usize,
    flags: u32,
    release: dictc_release_fn,
    context: *mut c_void,
    out: *mut *mut dictc_dictionary,
) -> dictc_status {
    // Made first, so that every failure releases it.
    let mut lent = Lent {
        bytes: &[],
        release,
        context,
    };
    new_handle(out, move || {
        lent.bytes = bytes(data, len, "data")?;
        Ok(dictc_dictionary(open_options(flags)?.from_bytes(lent)?))
    })
}

/// Gives the handle back. Its cursors and columns go on working.
#[unsafe(no_mangle)]
pub extern "C" fn dictc_close(dictionary: Option<Box<dictc_dictionary>>) {
    free_handle(dictionary);
}

/// Stores the number of terms.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dictc_len(
    dictionary: Option<&dictc_dictionary>,
    len: *mut u64,
) -> dictc_status {
    guard(|| {
        output(len, "len")?.write(opened(dictionary)?.len());
        Ok(())
    })
}

/// Points `file` at the whole file, which stays there until the dictionary is closed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dictc_as_bytes(
    dictionary: Option<&dictc_dictionary>,
    file: *mut dictc_bytes,
) -> dictc_status {
    guard(|| {
        output(file, "file")?.write(dictc_bytes::new(opened(dictionary)?.as_bytes()));
        Ok(())
    })
}

/// Writes the file to `path`, as dictc_builder_save does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dictc_save(
    dictionary: Option<&dictc_dictionary>,
    path: *const c_char,
) -> dictc_status {
    guard(|| {
        opened(dictionary)?.save(c_path(path)?)?;
        Ok(())
    })
}

/// Checks the checksum, and then that the whole structure is consistent.
#[unsafe(no_mangle)]
pub extern "C" fn dictc_verify(dictionary: Option<&dictc_dictionary>) -> dictc_status {
    guard(|| Ok(opened(dictionary)?.verify()?))
}
