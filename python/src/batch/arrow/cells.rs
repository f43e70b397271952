//! Reading the rows of Arrow's arrays, whatever their encoding.

use arrow_array::cast::AsArray;
use arrow_array::types::{Float16Type, Float32Type, Float64Type};
use arrow_array::{Array, ArrayAccessor, ArrayRef, downcast_integer_array};
use arrow_schema::DataType;
use dictc::Value;

/// Gives the cell in a row of one array, or `None` for a null.
type Cells<'a, T> = Box<dyn Fn(usize) -> Option<T> + 'a>;

pub fn is_text(data_type: &DataType) -> bool {
    use DataType::*;
    matches!(
        data_type,
        Utf8 | LargeUtf8 | Utf8View | Binary | LargeBinary | BinaryView | FixedSizeBinary(_)
    )
}

pub fn is_number(data_type: &DataType) -> bool {
    data_type.is_integer() || data_type.is_floating() || data_type == &DataType::Boolean
}

/// The rows of chunks whose type [`is_text`]. Those of any other are null.
pub fn texts(chunks: &[ArrayRef]) -> impl Iterator<Item = Option<&[u8]>> {
    (chunks.iter()).flat_map(|chunk| (0..chunk.len()).map(decoded(chunk, text_cells)))
}

/// The rows of chunks whose type [`is_number`]. Those of any other are null.
pub fn numbers(chunks: &[ArrayRef]) -> impl Iterator<Item = Option<Value<'static>>> {
    (chunks.iter()).flat_map(|chunk| (0..chunk.len()).map(decoded(chunk, number_cells)))
}

/// The first row that is null, in chunks of any type.
pub fn first_null(chunks: &[ArrayRef]) -> Option<usize> {
    let mut rows = chunks.iter().flat_map(|chunk| {
        let nulls = chunk.logical_nulls();
        (0..chunk.len()).map(move |row| nulls.as_ref().is_some_and(|it| it.is_null(row)))
    });
    rows.position(|is_null| is_null)
}

/// Reads only the entries of a dictionary that rows refer to, since many chunks may share it.
fn decoded<'a, T: 'a>(
    array: &'a dyn Array,
    plain: fn(&'a dyn Array) -> Cells<'a, T>,
) -> Cells<'a, T> {
    match array.as_any_dictionary_opt() {
        None => plain(array),
        Some(coded) if coded.values().is_empty() => Box::new(|_| None),
        Some(coded) => {
            let (codes, entries) = (coded.normalized_keys(), decoded(coded.values(), plain));
            Box::new(move |row| array.is_valid(row).then(|| entries(codes[row]))?)
        }
    }
}

fn text_cells(array: &dyn Array) -> Cells<'_, &[u8]> {
    match array.data_type() {
        DataType::Utf8 => cells(array.as_string::<i32>(), str::as_bytes),
        DataType::LargeUtf8 => cells(array.as_string::<i64>(), str::as_bytes),
        DataType::Utf8View => cells(array.as_string_view(), str::as_bytes),
        DataType::Binary => cells(array.as_binary::<i32>(), |it| it),
        DataType::LargeBinary => cells(array.as_binary::<i64>(), |it| it),
        DataType::BinaryView => cells(array.as_binary_view(), |it| it),
        DataType::FixedSizeBinary(_) => cells(array.as_fixed_size_binary(), |it| it),
        _ => Box::new(|_| None),
    }
}

fn number_cells(array: &dyn Array) -> Cells<'_, Value<'static>> {
    let whole = |number: i128| i64::try_from(number).map_or(Value::Uint(number as u64), Value::Int);
    downcast_integer_array!(
        array => cells(array, move |it| whole(it.into())),
        DataType::Boolean => cells(array.as_boolean(), |it| Value::Int(it.into())),
        DataType::Float16 => cells(array.as_primitive::<Float16Type>(), |it| it.to_f64().into()),
        DataType::Float32 => cells(array.as_primitive::<Float32Type>(), |it| f64::from(it).into()),
        DataType::Float64 => cells(array.as_primitive::<Float64Type>(), Value::Float),
        _ => Box::new(|_| None),
    )
}

fn cells<'a, A: ArrayAccessor + 'a, T>(array: A, read: impl Fn(A::Item) -> T + 'a) -> Cells<'a, T> {
    Box::new(move |row| array.is_valid(row).then(|| read(array.value(row))))
}
