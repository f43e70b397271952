//! Values, and the columns that hold them.

use std::ffi::c_char;

use dictc::{AnyColumn, Dictionary, Value, ValueType};

use crate::arguments::*;
use crate::dictionary::{dictc_dictionary, opened};
use crate::status::{Failure, Result, dictc_status, guard};

/// What a column holds: DICTC_UINT, DICTC_INT, DICTC_FLOAT or DICTC_TEXT.
pub type dictc_value_type = u32;

/// A value in `as.u64`.
pub const DICTC_UINT: dictc_value_type = 0;
/// A value in `as.i64`.
pub const DICTC_INT: dictc_value_type = 1;
/// A value in `as.f64`, never NaN.
pub const DICTC_FLOAT: dictc_value_type = 2;
/// A value in `as.text`: any bytes, up to 1 MiB.
pub const DICTC_TEXT: dictc_value_type = 3;

#[repr(C)]
pub union dictc_value_data {
    pub u64: u64,
    pub i64: i64,
    pub f64: f64,
    pub text: dictc_bytes,
}

/// One value of any type.
#[repr(C)]
pub struct dictc_value {
    pub r#type: dictc_value_type,
    pub r#as: dictc_value_data,
}

pub(crate) fn value_type(number: dictc_value_type) -> Result<ValueType> {
    match number {
        DICTC_UINT => Ok(ValueType::Uint),
        DICTC_INT => Ok(ValueType::Int),
        DICTC_FLOAT => Ok(ValueType::Float),
        DICTC_TEXT => Ok(ValueType::Text),
        _ => Err(Failure::invalid(&format!("{number} is no type of value"))),
    }
}

/// The library's enums are open, but this package is released together with it.
fn unknown_type() -> ! {
    unreachable!("the C interface lacks a type of value")
}

fn type_number(value_type: ValueType) -> dictc_value_type {
    match value_type {
        ValueType::Uint => DICTC_UINT,
        ValueType::Int => DICTC_INT,
        ValueType::Float => DICTC_FLOAT,
        ValueType::Text => DICTC_TEXT,
        _ => unknown_type(),
    }
}

impl dictc_value {
    fn new(value: Value) -> Self {
        let data = match value {
            Value::Uint(u64) => dictc_value_data { u64 },
            Value::Int(i64) => dictc_value_data { i64 },
            Value::Float(f64) => dictc_value_data { f64 },
            Value::Text(text) => dictc_value_data {
                text: dictc_bytes::new(text),
            },
            _ => unknown_type(),
        };
        Self {
            r#type: type_number(value.value_type()),
            r#as: data,
        }
    }

    pub(crate) unsafe fn get(&self) -> Result<Value<'_>> {
        Ok(match value_type(self.r#type)? {
            ValueType::Uint => Value::Uint(self.r#as.u64),
            ValueType::Int => Value::Int(self.r#as.i64),
            ValueType::Float => Value::Float(self.r#as.f64),
            _ => Value::Text(self.r#as.text.get("as.text")?),
        })
    }
}

/// One value for each term of a dictionary.
pub struct dictc_column(Held);

self_cell::self_cell!(
    struct Held {
        owner: Dictionary,
        #[covariant]
        dependent: AnyColumn,
    }
);

fn held(column: Option<&dictc_column>) -> Result<&AnyColumn<'_>> {
    Ok(required(column, "column")?.0.borrow_dependent())
}

/// The column called `name`, or DICTC_NOT_FOUND.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dictc_column_named(
    dictionary: Option<&dictc_dictionary>,
    name: *const c_char,
    out: *mut *mut dictc_column,
) -> dictc_status {
    new_handle(out, || {
        let name = c_string(name, "name")?;
        let held = Held::try_new(opened(dictionary)?.clone(), |it| it.any_column(name))?;
        Ok(dictc_column(held))
    })
}

/// The column at `index`, from 0, or DICTC_NOT_FOUND past the last.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dictc_column_at(
    dictionary: Option<&dictc_dictionary>,
    index: usize,
    out: *mut *mut dictc_column,
) -> dictc_status {
    new_handle(out, || {
        let held = Held::try_new(opened(dictionary)?.clone(), |it| {
            let past = || Failure::not_found(c"the index is past the last column");
            it.all_columns().nth(index).ok_or_else(past)
        })?;
        Ok(dictc_column(held))
    })
}

/// Stores the column's name, which is valid until the column is freed, and its type.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dictc_column_info(
    column: Option<&dictc_column>,
    name: *mut dictc_bytes,
    value_type: *mut dictc_value_type,
) -> dictc_status {
    guard(|| {
        let column = held(column)?;
        output(name, "name")?.write(dictc_bytes::new(column.name().as_bytes()));
        output(value_type, "value_type")?.write(type_number(column.value_type()));
        Ok(())
    })
}

/// Stores the value of the term with this ID, or returns DICTC_NOT_FOUND. Text is not copied, and is
/// valid until the column is freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dictc_column_get(
    column: Option<&dictc_column>,
    id: u64,
    value: *mut dictc_value,
) -> dictc_status {
    guard(|| {
        let value = output(value, "value")?;
        value.write(dictc_value::new(
            held(column)?.get(id).ok_or_else(Failure::no_id)?,
        ));
        Ok(())
    })
}

/// Like dictc_column_get for each of `count` IDs. It stops at the first that no term has.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dictc_column_take(
    column: Option<&dictc_column>,
    ids: *const u64,
    count: usize,
    values: *mut dictc_value,
) -> dictc_status {
    guard(|| {
        let (column, values) = (held(column)?, output_array(values, count, "values")?);
        for (index, &id) in array(ids, count, "ids")?.iter().enumerate() {
            let value = column.get(id).ok_or_else(|| {
                let message = format!("`ids[{index}]` is {id}, which no term has");
                Failure::new(dictc_status::DICTC_NOT_FOUND, &message)
            })?;
            values[index].write(dictc_value::new(value));
        }
        Ok(())
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn dictc_column_free(column: Option<Box<dictc_column>>) {
    free_handle(column);
}
