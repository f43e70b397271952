//! NumPy's three kinds of string array, read with no Python object for each row.

use std::ffi::{c_int, c_void};
use std::{mem, ptr, slice};

use numpy::npyffi::{_PyArray_GET_ITEM_DATA, npy_static_string};
use numpy::{PyArrayDescrMethods, PyReadonlyArray1, PyUntypedArray, PyUntypedArrayMethods};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

use super::pause;
use super::texts::Copier;

/// Copies the rows of a contiguous array in the machine's byte order. Returns whether it is of
/// one of the kinds.
pub fn copy(array: &Bound<'_, PyUntypedArray>, out: &mut Copier) -> PyResult<bool> {
    let (py, width) = (array.py(), array.dtype().itemsize());
    match array.dtype().kind() {
        _ if width == 0 || array.ndim() != 1 || !array.is_c_contiguous() => return Ok(false),
        b'S' => {
            let bytes: PyReadonlyArray1<u8> = array.call_method1("view", ("u1",))?.extract()?;
            for (row, padded) in bytes.as_slice()?.chunks(width).enumerate() {
                pause(py, row)?;
                out.push(Some(unpadded(padded)));
            }
        }
        b'U' => {
            let points: PyReadonlyArray1<u32> = array.call_method1("view", ("u4",))?.extract()?;
            let mut term = Vec::new();
            for (row, padded) in points.as_slice()?.chunks(width / 4).enumerate() {
                pause(py, row)?;
                match encode(unpadded(padded), &mut term) {
                    Some(()) => out.push(Some(&term)),
                    None => out.push_unencodable(),
                }
            }
        }
        b'T' => copy_variable(array, out)?,
        _ => return Ok(false),
    }
    Ok(true)
}

fn unpadded<T: Default + PartialEq>(row: &[T]) -> &[T] {
    let last = row.iter().rposition(|unit| *unit != T::default());
    &row[..last.map_or(0, |last| last + 1)]
}

/// UTF-8 with `surrogateescape`.
fn encode(points: &[u32], term: &mut Vec<u8>) -> Option<()> {
    term.clear();
    for &point in points {
        match point {
            ..0x80 | 0xDC80..=0xDCFF => term.push(point as u8),
            _ => term.extend(char::from_u32(point)?.encode_utf8(&mut [0; 4]).bytes()),
        }
    }
    Some(())
}

/// Copies an array of `StringDType`, through the part of NumPy's C API that the numpy crate lacks.
fn copy_variable(array: &Bound<'_, PyUntypedArray>, out: &mut Copier) -> PyResult<()> {
    type Acquire = unsafe extern "C" fn(*const c_void) -> *mut c_void;
    type Load = unsafe extern "C" fn(*mut c_void, *const c_void, *mut npy_static_string) -> c_int;
    type Release = unsafe extern "C" fn(*mut c_void);

    let module = array.py().import("numpy._core.multiarray")?;
    let table = module.getattr("_ARRAY_API")?.cast_into::<PyCapsule>()?;
    let table = table.pointer_checked(None)?.cast::<*const c_void>();
    let dtype = array.dtype();
    // SAFETY: the type exists from NumPy 2 on, whose ABI fixes these places of `NpyString_load`,
    // `NpyString_acquire_allocator` and `NpyString_release_allocator`. The array is contiguous, the
    // GIL is held throughout, and each string is copied while its allocator is locked.
    let is_whole = unsafe {
        let load = mem::transmute::<*const c_void, Load>(table.add(313).read());
        let acquire = mem::transmute::<*const c_void, Acquire>(table.add(316).read());
        let release = mem::transmute::<*const c_void, Release>(table.add(318).read());
        let data = (*_PyArray_GET_ITEM_DATA(array.as_array_ptr())).data;
        let allocator = acquire(dtype.as_ptr().cast());
        let is_whole = (0..array.len()).all(|row| {
            let mut string = npy_static_string {
                size: 0,
                buf: ptr::null(),
            };
            let packed = data.add(row * dtype.itemsize()).cast();
            match load(allocator, packed, &raw mut string) {
                0 if string.size == 0 => out.push(Some(&[])),
                0 => out.push(Some(slice::from_raw_parts(string.buf.cast(), string.size))),
                1 => out.push(None),
                _ => return false,
            }
            true
        });
        release(allocator);
        is_whole
    };
    match is_whole {
        true => Ok(()),
        false => Err(PyValueError::new_err("NumPy cannot read its own string")),
    }
}
