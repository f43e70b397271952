//! Taking a column from Arrow, a chunk at a time.

use std::iter;

use arrow_array::cast::AsArray;
use arrow_array::ffi::{FFI_ArrowArray, FFI_ArrowSchema, from_ffi_and_data_type};
use arrow_array::ffi_stream::{ArrayStreamReader, FFI_ArrowArrayStream};
use arrow_array::{ArrayReader, ArrayRef, make_array};
use arrow_schema::{ArrowError, DataType};
use pyo3::exceptions::PyTypeError;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

use super::{Capsules, invalid};

type Stream = Box<dyn Iterator<Item = Result<ArrayRef, ArrowError>> + Send>;

/// The chunks of a column, uncopied. A table of one column stands for that column.
pub struct Chunks {
    data_type: DataType,
    stream: Stream,
}

impl Chunks {
    /// `None` unless `column` is Arrow data.
    pub fn of(column: &Bound<'_, PyAny>) -> PyResult<Option<Self>> {
        let py = column.py();
        let (data_type, stream): (_, Stream) =
            if let Some(export) = column.getattr_opt(intern!(py, "__arrow_c_array__"))? {
                let array = take_array(export.call0()?.extract()?)?;
                (array.data_type().clone(), Box::new(iter::once(Ok(array))))
            } else if let Some(export) = column.getattr_opt(intern!(py, "__arrow_c_stream__"))? {
                let reader = take_stream(&export.call0()?.cast_into()?)?;
                (reader.field().data_type().clone(), Box::new(reader))
            } else {
                return Ok(None);
            };
        Ok(Some(match data_type {
            DataType::Struct(fields) if fields.len() == 1 => Self {
                data_type: fields[0].data_type().clone(),
                stream: Box::new(stream.map(|rows| Ok(rows?.as_struct().flatten().1.remove(0)))),
            },
            DataType::Struct(fields) => {
                let names = Vec::from_iter(fields.iter().map(|field| field.name()));
                let message = format!("expected one column, not a table of {names:?}");
                return Err(PyTypeError::new_err(message));
            }
            _ => Self { data_type, stream },
        }))
    }

    /// The type of the rows, be they dictionary-coded or not.
    pub fn row_type(&self) -> &DataType {
        let mut found = &self.data_type;
        while let DataType::Dictionary(_, values) = found {
            found = values;
        }
        found
    }

    /// Fails unless the rows' type `fits`, or is that of nothing but nulls.
    pub fn expect(self, wanted: &str, fits: fn(&DataType) -> bool) -> PyResult<Self> {
        match self.row_type() {
            found if found.is_null() || fits(found) => Ok(self),
            found => Err(PyTypeError::new_err(format!(
                "expected one column of {wanted}, not Arrow's {found}"
            ))),
        }
    }

    /// The next chunks, until they have `rows` rows or there are no more.
    pub fn take(&mut self, py: Python<'_>, rows: usize) -> PyResult<Vec<ArrayRef>> {
        let (mut chunks, mut taken) = (Vec::new(), 0);
        // A query engine makes each chunk on demand, on threads that may need the GIL.
        py.detach(|| {
            while taken < rows
                && let Some(chunk) = self.stream.next().transpose().map_err(invalid)?
            {
                taken += chunk.len();
                chunks.push(chunk);
            }
            Ok(chunks)
        })
    }

    pub fn all(mut self, py: Python<'_>) -> PyResult<Vec<ArrayRef>> {
        let mut chunks = Vec::new();
        loop {
            let more = self.take(py, ROWS_AT_ONCE)?;
            let is_last = more.iter().map(|chunk| chunk.len()).sum::<usize>() < ROWS_AT_ONCE;
            chunks.extend(more);
            if is_last {
                return Ok(chunks);
            }
            py.check_signals()?;
        }
    }
}

/// Rows that are taken from a stream between two looks at signals.
const ROWS_AT_ONCE: usize = 1 << 20;

fn take_array((schema, array): Capsules) -> PyResult<ArrayRef> {
    let schema_at = schema.pointer_checked(Some(c"arrow_schema"))?;
    let array_at = array.pointer_checked(Some(c"arrow_array"))?;
    // SAFETY: a capsule of this name holds a schema, and the capsule outlives the reference.
    let data_type = DataType::try_from(unsafe { schema_at.cast::<FFI_ArrowSchema>().as_ref() });
    let data_type = data_type.map_err(invalid)?;
    // SAFETY: a capsule of this name holds an array of that schema, for its consumer to take.
    let data = unsafe {
        from_ffi_and_data_type(
            FFI_ArrowArray::from_raw(array_at.cast().as_ptr()),
            data_type,
        )
    };
    Ok(make_array(data.map_err(invalid)?))
}

fn take_stream(capsule: &Bound<'_, PyCapsule>) -> PyResult<ArrayStreamReader> {
    let stream = capsule.pointer_checked(Some(c"arrow_array_stream"))?;
    // SAFETY: a capsule of this name holds a stream, for its consumer to take.
    let stream = unsafe { FFI_ArrowArrayStream::from_raw(stream.cast().as_ptr()) };
    ArrayStreamReader::try_new(stream).map_err(invalid)
}
