//! Checking what C passes in, and handing it results. Each `name` is a parameter's, for the message.

use std::ffi::{CStr, c_char, c_void};
use std::mem::MaybeUninit;
use std::path::Path;
use std::{ptr, slice};

use crate::status::{Failure, Result, dictc_status, guard};

/// Bytes that belong to someone else. They have no NUL at their end.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct dictc_bytes {
    pub data: *const c_void,
    pub len: usize,
}

impl dictc_bytes {
    pub(crate) const NULL: Self = Self {
        data: ptr::null(),
        len: 0,
    };

    pub(crate) fn new(bytes: &[u8]) -> Self {
        Self {
            data: bytes.as_ptr().cast(),
            len: bytes.len(),
        }
    }

    pub(crate) unsafe fn get<'a>(self, name: &str) -> Result<&'a [u8]> {
        bytes(self.data, self.len, name)
    }
}

#[cold]
fn null(name: &str) -> Failure {
    Failure::invalid(&format!("`{name}` is NULL"))
}

#[inline]
pub(crate) fn required<T>(pointer: Option<T>, name: &str) -> Result<T> {
    pointer.ok_or_else(|| null(name))
}

/// Where an array starts. Rust's slices are never null, even if empty.
#[inline]
fn start<T>(data: *mut T, len: usize, name: &str) -> Result<*mut T> {
    #[cold]
    fn too_long(len: usize, name: &str) -> Failure {
        Failure::invalid(&format!("`{name}` cannot have a length of {len}"))
    }
    if len > isize::MAX as usize / size_of::<T>() {
        Err(too_long(len, name))
    } else if !data.is_null() {
        Ok(data)
    } else if len == 0 {
        Ok(ptr::dangling_mut())
    } else {
        Err(null(name))
    }
}

#[inline]
pub(crate) unsafe fn array<'a, T>(data: *const T, len: usize, name: &str) -> Result<&'a [T]> {
    Ok(slice::from_raw_parts(
        start(data.cast_mut(), len, name)?,
        len,
    ))
}

#[inline]
pub(crate) unsafe fn bytes<'a>(data: *const c_void, len: usize, name: &str) -> Result<&'a [u8]> {
    array(data.cast(), len, name)
}

pub(crate) unsafe fn term_array<'a>(
    terms: *const dictc_bytes,
    count: usize,
) -> Result<Vec<&'a [u8]>> {
    let terms = array(terms, count, "terms")?.iter().enumerate();
    let term = |(index, term): (usize, &dictc_bytes)| {
        // Naming the index costs an allocation, so only a second try does.
        term.get("")
            .or_else(|_| term.get(&format!("terms[{index}]")))
    };
    terms.map(term).collect()
}

fn as_utf8<'a>(bytes: &'a [u8], name: &str) -> Result<&'a str> {
    str::from_utf8(bytes).map_err(|error| Failure::invalid(&format!("`{name}`: {error}")))
}

pub(crate) unsafe fn utf8<'a>(data: *const c_void, len: usize, name: &str) -> Result<&'a str> {
    as_utf8(bytes(data, len, name)?, name)
}

unsafe fn until_nul<'a>(text: *const c_char, name: &str) -> Result<&'a [u8]> {
    if text.is_null() {
        return Err(null(name));
    }
    Ok(CStr::from_ptr(text).to_bytes())
}

pub(crate) unsafe fn c_string<'a>(text: *const c_char, name: &str) -> Result<&'a str> {
    as_utf8(until_nul(text, name)?, name)
}

pub(crate) unsafe fn optional_c_string(text: *const c_char, name: &str) -> Result<Option<String>> {
    (!text.is_null())
        .then(|| c_string(text, name).map(String::from))
        .transpose()
}

pub(crate) unsafe fn c_path<'a>(path: *const c_char) -> Result<&'a Path> {
    #[cfg(unix)]
    let path: &std::ffi::OsStr = std::os::unix::ffi::OsStrExt::from_bytes(until_nul(path, "path")?);
    #[cfg(not(unix))]
    let path = c_string(path, "path")?;
    Ok(Path::new(path))
}

/// Refuses flags that this call does not take, and so leaves them free for a later release.
pub(crate) fn check_flags(flags: u32, known: u32) -> Result {
    match flags & !known {
        0 => Ok(()),
        others => Err(Failure::invalid(&format!(
            "this call does not take the flags {others:#x}"
        ))),
    }
}

#[inline]
pub(crate) unsafe fn output<'a, T>(place: *mut T, name: &str) -> Result<&'a mut MaybeUninit<T>> {
    required(place.cast::<MaybeUninit<T>>().as_mut(), name)
}

#[inline]
pub(crate) unsafe fn output_array<'a, T>(
    data: *mut T,
    len: usize,
    name: &str,
) -> Result<&'a mut [MaybeUninit<T>]> {
    Ok(slice::from_raw_parts_mut(
        start(data.cast(), len, name)?,
        len,
    ))
}

/// Runs a call that makes a handle. If it fails, `*out` is NULL.
pub(crate) unsafe fn new_handle<T>(
    out: *mut *mut T,
    make: impl FnOnce() -> Result<T>,
) -> dictc_status {
    guard(|| {
        let out = output(out, "out")?.write(ptr::null_mut());
        *out = Box::into_raw(Box::new(make()?));
        Ok(())
    })
}

pub(crate) fn free_handle<T>(handle: Option<Box<T>>) {
    guard(|| {
        drop(handle);
        Ok(())
    });
}
