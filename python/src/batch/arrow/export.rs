//! Handing terms to Arrow.

use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::ffi::{FFI_ArrowSchema, to_ffi};
use arrow_array::types::Int32Type;
use arrow_array::{
    Array, ArrayRef, BinaryArray, BinaryViewArray, DictionaryArray, LargeBinaryArray,
    LargeStringArray, StringArray, StringViewArray,
};
use arrow_schema::{DataType, Field};
use pyo3::exceptions::{PyOverflowError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

use super::{Capsules, invalid};

/// Terms as an Arrow array. Pass it to `pyarrow.array` or `polars.Series`, which do not copy it.
#[pyclass(frozen, module = "dictc")]
pub struct ArrowTerms(ArrayRef);

impl ArrowTerms {
    pub fn new(terms: LargeBinaryArray, binary: bool) -> PyResult<Self> {
        Ok(Self(match binary {
            true => Arc::new(terms),
            false => Arc::new(strings(terms).map_err(not_text)?),
        }))
    }

    /// The terms in the type that a consumer asks for. The protocol leaves other casts to it.
    fn cast(&self, wanted: &DataType) -> PyResult<ArrayRef> {
        let bytes = match self.0.as_string_opt::<i64>() {
            Some(strings) => strings.clone().into(),
            None => self.0.as_binary::<i64>().clone(),
        };
        let text = || strings(bytes.clone()).map_err(not_text);
        Ok(match wanted {
            _ if wanted == self.0.data_type() => self.0.clone(),
            DataType::LargeBinary => Arc::new(bytes),
            DataType::LargeUtf8 => Arc::new(text()?),
            DataType::BinaryView => Arc::new(BinaryViewArray::from(&bytes)),
            DataType::Utf8View => Arc::new(StringViewArray::from(&text()?)),
            _ if bytes.values().len() > i32::MAX as usize => {
                let message = format!("the terms take too many bytes for Arrow's {wanted}");
                return Err(PyOverflowError::new_err(message));
            }
            DataType::Binary => Arc::new(BinaryArray::from_iter(&bytes)),
            DataType::Utf8 => Arc::new(StringArray::from_iter(&text()?)),
            DataType::Dictionary(keys, values)
                if **keys == DataType::Int32 && **values == DataType::Utf8 =>
            {
                Arc::new(DictionaryArray::<Int32Type>::from_iter(&text()?))
            }
            _ => self.0.clone(),
        })
    }
}

#[pymethods]
impl ArrowTerms {
    #[pyo3(signature = (requested_schema=None))]
    fn __arrow_c_array__<'py>(
        &self,
        py: Python<'py>,
        requested_schema: Option<Bound<'py, PyCapsule>>,
    ) -> PyResult<Capsules<'py>> {
        let terms = match requested_schema {
            None => self.0.clone(),
            Some(capsule) => {
                let schema = capsule.pointer_checked(Some(c"arrow_schema"))?;
                // SAFETY: a capsule of this name holds a schema, and it outlives the reference.
                let schema = unsafe { schema.cast::<FFI_ArrowSchema>().as_ref() };
                let wanted = DataType::try_from(schema).map_err(invalid)?;
                py.detach(|| self.cast(&wanted))?
            }
        };
        let field = Field::new("", terms.data_type().clone(), true);
        let schema = FFI_ArrowSchema::try_from(field).map_err(invalid)?;
        let (array, _) = to_ffi(&terms.to_data()).map_err(invalid)?;
        Ok((
            PyCapsule::new_with_value(py, schema, c"arrow_schema")?,
            PyCapsule::new_with_value(py, array, c"arrow_array")?,
        ))
    }

    fn __len__(&self) -> usize {
        self.0.len()
    }
}

/// The same bytes as strings, or else the first row that is not UTF-8.
pub fn strings(rows: LargeBinaryArray) -> Result<LargeStringArray, usize> {
    LargeStringArray::try_from_binary(rows.clone()).map_err(|_| {
        let is_text = |row: &[u8]| str::from_utf8(row).is_ok();
        rows.iter().take_while(|it| it.is_none_or(is_text)).count()
    })
}

fn not_text(row: usize) -> PyErr {
    PyValueError::new_err(format!(
        "row {row}: Arrow's strings must be UTF-8, and this term is not; pass binary=True"
    ))
}
