//! Arrow's PyCapsule interface, which needs no pyarrow.

use std::sync::Arc;

use arrow_array::builder::LargeBinaryBuilder;
use arrow_array::ffi::{FFI_ArrowArray, FFI_ArrowSchema, from_ffi_and_data_type, to_ffi};
use arrow_array::ffi_stream::{ArrayStreamReader, FFI_ArrowArrayStream};
use arrow_array::{Array, ArrayReader, ArrayRef, LargeStringArray, make_array};
use arrow_schema::{ArrowError, DataType, Field};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

type Capsules<'py> = (Bound<'py, PyCapsule>, Bound<'py, PyCapsule>);

/// The chunks of `column`, uncopied, if it is Arrow data. Its type must pass `fits`.
pub fn import(
    column: &Bound<'_, PyAny>,
    wanted: &str,
    fits: fn(&DataType) -> bool,
) -> PyResult<Option<Vec<ArrayRef>>> {
    let check = |found: &DataType| match found == &DataType::Null || fits(found) {
        true => Ok(()),
        false => Err(PyTypeError::new_err(format!(
            "expected one column of {wanted}, not Arrow's {found}"
        ))),
    };
    let py = column.py();
    if let Some(export) = column.getattr_opt(intern!(py, "__arrow_c_array__"))? {
        let (schema, array): Capsules = export.call0()?.extract()?;
        let schema = schema.pointer_checked(Some(c"arrow_schema"))?;
        let array = array.pointer_checked(Some(c"arrow_array"))?;
        // SAFETY: a capsule of this name holds a schema, and the tuple's binding keeps it alive.
        let found = DataType::try_from(unsafe { schema.cast::<FFI_ArrowSchema>().as_ref() });
        let found = found.map_err(invalid)?;
        check(&found)?;
        // SAFETY: a capsule of this name holds an array of that schema, for its consumer to take.
        let data = unsafe {
            from_ffi_and_data_type(FFI_ArrowArray::from_raw(array.cast().as_ptr()), found)
        };
        Ok(Some(vec![make_array(data.map_err(invalid)?)]))
    } else if let Some(export) = column.getattr_opt(intern!(py, "__arrow_c_stream__"))? {
        let capsule = export.call0()?.cast_into::<PyCapsule>()?;
        let stream = capsule.pointer_checked(Some(c"arrow_array_stream"))?;
        // SAFETY: a capsule of this name holds a stream, for its consumer to take.
        let stream = unsafe { FFI_ArrowArrayStream::from_raw(stream.cast().as_ptr()) };
        let reader = ArrayStreamReader::try_new(stream).map_err(invalid)?;
        check(reader.field().data_type())?;
        Ok(Some(reader.collect::<Result<_, _>>().map_err(invalid)?))
    } else {
        Ok(None)
    }
}

fn invalid(error: ArrowError) -> PyErr {
    PyValueError::new_err(error.to_string())
}

/// Terms as an Arrow array. Pass it to `pyarrow.array` or `polars.Series`, which do not copy it.
#[pyclass(frozen, module = "dictc")]
pub struct ArrowTerms(ArrayRef);

impl ArrowTerms {
    pub fn new(mut terms: LargeBinaryBuilder, binary: bool) -> PyResult<Self> {
        let terms = terms.finish();
        if binary {
            return Ok(Self(Arc::new(terms)));
        }
        let strings = LargeStringArray::try_from_binary(terms.clone()).map_err(|_| {
            let is_text = |term: &[u8]| str::from_utf8(term).is_ok();
            let row = terms.iter().take_while(|it| it.is_none_or(is_text)).count();
            PyValueError::new_err(format!(
                "row {row}: Arrow's strings must be UTF-8, and this term is not; pass binary=True"
            ))
        })?;
        Ok(Self(Arc::new(strings)))
    }
}

#[pymethods]
impl ArrowTerms {
    #[pyo3(signature = (requested_schema=None))]
    fn __arrow_c_array__<'py>(
        &self,
        py: Python<'py>,
        requested_schema: Option<Bound<'py, PyAny>>,
    ) -> PyResult<Capsules<'py>> {
        // The protocol lets a producer leave any cast to the consumer.
        drop(requested_schema);
        let field = Field::new("", self.0.data_type().clone(), true);
        let schema = FFI_ArrowSchema::try_from(field).map_err(invalid)?;
        let (array, _) = to_ffi(&self.0.to_data()).map_err(invalid)?;
        Ok((
            PyCapsule::new_with_value(py, schema, c"arrow_schema")?,
            PyCapsule::new_with_value(py, array, c"arrow_array")?,
        ))
    }

    fn __len__(&self) -> usize {
        self.0.len()
    }
}
