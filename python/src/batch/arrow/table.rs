//! A whole dictionary as a stream of Arrow's record batches.

use std::iter;
use std::ops::Range;
use std::sync::Arc;

use arrow_array::builder::{ArrayBuilder, LargeBinaryBuilder};
use arrow_array::ffi::FFI_ArrowSchema;
use arrow_array::ffi_stream::FFI_ArrowArrayStream;
use arrow_array::{
    ArrayRef, Float64Array, Int64Array, LargeBinaryArray, RecordBatch, RecordBatchIterator,
    UInt64Array,
};
use arrow_schema::{ArrowError, DataType, Field, Schema, SchemaRef};
use dictc::{AnyColumn, ValueType};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

use super::export::strings;
use super::invalid;
use crate::dictionary::Dictionary;

/// A batch ends at so many rows, or once its terms have so many bytes.
const BATCH: (u64, usize) = (1 << 16, 16 << 20);

/// A dictionary's IDs, terms and values, for `pyarrow.table`, `polars.DataFrame` or DuckDB. Each
/// reading decodes them anew, a batch at a time.
#[pyclass(frozen, module = "dictc")]
#[derive(Clone)]
pub struct ArrowTable {
    dict: dictc::Dictionary,
    schema: SchemaRef,
    binary: bool,
}

#[pymethods]
impl ArrowTable {
    #[new]
    fn new(dictionary: &Dictionary, id: &str, term: &str, binary: bool) -> PyResult<Self> {
        let dict = dictionary.0.clone();
        if id == term {
            let message = format!("id= and term= both name a column {id:?}");
            return Err(PyValueError::new_err(message));
        }
        for (keyword, name) in [("id", id), ("term", term)] {
            if dict.any_column(name).is_ok() {
                return Err(PyValueError::new_err(format!(
                    "the column of {keyword}s would clash with the column of values {name:?}; \
                     give it another name with table({keyword}=...)"
                )));
            }
        }
        let text = match binary {
            true => DataType::LargeBinary,
            false => DataType::LargeUtf8,
        };
        let values = dict.all_columns().map(|column| match column.value_type() {
            ValueType::Uint => (column.name(), DataType::UInt64),
            ValueType::Int => (column.name(), DataType::Int64),
            ValueType::Float => (column.name(), DataType::Float64),
            _ => (column.name(), text.clone()),
        });
        let fields = [(id, DataType::Int64), (term, text.clone())].into_iter();
        let fields = (fields.chain(values)).map(|(name, it)| Field::new(name, it, true));
        let schema = Arc::new(Schema::new(Vec::from_iter(fields)));
        Ok(Self {
            dict,
            schema,
            binary,
        })
    }

    fn __arrow_c_schema__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyCapsule>> {
        let schema = FFI_ArrowSchema::try_from(&*self.schema).map_err(invalid)?;
        PyCapsule::new_with_value(py, schema, c"arrow_schema")
    }

    #[pyo3(signature = (requested_schema=None))]
    fn __arrow_c_stream__<'py>(
        &self,
        py: Python<'py>,
        requested_schema: Option<Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyCapsule>> {
        // The protocol lets a producer leave any cast to the consumer.
        drop(requested_schema);
        let (table, mut rest) = (self.clone(), 0..self.dict.len());
        let batches = iter::from_fn(move || (!rest.is_empty()).then(|| table.batch(&mut rest)));
        let reader = RecordBatchIterator::new(batches, self.schema.clone());
        let stream = FFI_ArrowArrayStream::new(Box::new(reader));
        PyCapsule::new_with_value(py, stream, c"arrow_array_stream")
    }

    fn __len__(&self) -> usize {
        self.dict.len() as usize
    }

    fn __repr__(&self) -> String {
        let names = Vec::from_iter(self.schema.fields().iter().map(|field| field.name()));
        format!(
            "<dictc.ArrowTable of {} rows with {names:?}>",
            self.dict.len()
        )
    }
}

impl ArrowTable {
    /// The first rows of `rest`, which then starts after them.
    fn batch(&self, rest: &mut Range<u64>) -> Result<RecordBatch, ArrowError> {
        let (start, mut terms) = (rest.start, LargeBinaryBuilder::new());
        let mut stream = self.dict.stream(start..rest.end.min(start + BATCH.0));
        while terms.values_slice().len() < BATCH.1
            && let Some((_, term)) = stream.next()
        {
            terms.append_value(term);
        }
        let ids = start..start + terms.len() as u64;
        if ids.is_empty() {
            rest.start = rest.end;
            let message = format!("the file is damaged: it has no term {start}");
            return Err(ArrowError::ParseError(message));
        }
        rest.start = ids.end;

        let numbers = Int64Array::from_iter_values(ids.clone().map(|id| id as i64));
        let terms = self.texts(terms.finish(), start, self.schema.field(1).name())?;
        let mut columns = vec![Arc::new(numbers), terms];
        for column in self.dict.all_columns() {
            columns.push(self.values(column, ids.clone())?);
        }
        RecordBatch::try_new(self.schema.clone(), columns)
    }

    fn values(&self, column: AnyColumn, ids: Range<u64>) -> Result<ArrayRef, ArrowError> {
        macro_rules! read {
            ($array:ty, $value:ty) => {{
                let typed = column.typed::<$value>();
                let typed = typed.map_err(|error| ArrowError::ExternalError(error.into()))?;
                <$array>::from_iter(typed.values(ids.clone()).map(Some))
            }};
        }
        Ok(match column.value_type() {
            ValueType::Uint => Arc::new(read!(UInt64Array, u64)),
            ValueType::Int => Arc::new(read!(Int64Array, i64)),
            ValueType::Float => Arc::new(read!(Float64Array, f64)),
            _ => self.texts(read!(LargeBinaryArray, [u8]), ids.start, column.name())?,
        })
    }

    fn texts(
        &self,
        rows: LargeBinaryArray,
        first: u64,
        name: &str,
    ) -> Result<ArrayRef, ArrowError> {
        if self.binary {
            return Ok(Arc::new(rows));
        }
        Ok(Arc::new(strings(rows).map_err(|row| {
            ArrowError::CastError(format!(
                "row {}: Arrow's strings must be UTF-8, and this {name:?} is not; pass binary=True",
                first + row as u64
            ))
        })?))
    }
}
