//! The types of columns, and single values.
//!
//! A number of any type is stored as its *key*: a `u64` in the same order as the numbers. So one
//! coding and one ranking serve them all.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::names::named_variants;

/// The length of the longest value in a column of text, in bytes.
pub const MAX_TEXT_LEN: usize = 1 << 20;

const SIGN: u64 = 1 << 63;

/// What a column holds.
// postcard stores variants by position: add to the end, and never reorder.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum ValueType {
    /// `u64`.
    #[default]
    Uint,
    /// `i64`.
    Int,
    /// `f64`, except NaN.
    Float,
    /// Any bytes, up to [`MAX_TEXT_LEN`].
    Text,
}

named_variants!(
    ValueType,
    "a column's type",
    Uint = "uint",
    Int = "int",
    Float = "float",
    Text = "text"
);

impl ValueType {
    /// Whether the values are numbers, which rank and add up.
    pub fn is_number(self) -> bool {
        self != Self::Text
    }

    /// The number of this type that has `key`.
    #[inline]
    pub(crate) fn number(self, key: u64) -> Value<'static> {
        match self {
            Self::Uint | Self::Text => Value::Uint(key),
            Self::Int => Value::Int(int_of(key)),
            Self::Float => Value::Float(float_of(key)),
        }
    }
}

/// One value of any type.
///
/// It displays a float in the fewest digits that read back as the same number, and text lossily.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value<'a> {
    /// Of a [`ValueType::Uint`] column.
    Uint(u64),
    /// Of a [`ValueType::Int`] column.
    Int(i64),
    /// Of a [`ValueType::Float`] column.
    Float(f64),
    /// Of a [`ValueType::Text`] column.
    Text(&'a [u8]),
}

impl Value<'_> {
    /// The type of column that takes this value.
    pub fn value_type(&self) -> ValueType {
        match self {
            Self::Uint(_) => ValueType::Uint,
            Self::Int(_) => ValueType::Int,
            Self::Float(_) => ValueType::Float,
            Self::Text(_) => ValueType::Text,
        }
    }
}

impl fmt::Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Uint(number) => number.fmt(f),
            Self::Int(number) => number.fmt(f),
            // The bounds at which Python, too, turns to an exponent.
            Self::Float(number) if *number == 0.0 || (1e-4..1e16).contains(&number.abs()) => {
                number.fmt(f)
            }
            Self::Float(number) => fmt::LowerExp::fmt(number, f),
            Self::Text(text) => String::from_utf8_lossy(text).fmt(f),
        }
    }
}

impl From<u64> for Value<'_> {
    fn from(number: u64) -> Self {
        Self::Uint(number)
    }
}

impl From<i64> for Value<'_> {
    fn from(number: i64) -> Self {
        Self::Int(number)
    }
}

impl From<f64> for Value<'_> {
    fn from(number: f64) -> Self {
        Self::Float(number)
    }
}

impl<'a, T: AsRef<[u8]> + ?Sized> From<&'a T> for Value<'a> {
    fn from(text: &'a T) -> Self {
        Self::Text(text.as_ref())
    }
}

#[inline]
pub(crate) fn key_of_int(number: i64) -> u64 {
    number as u64 ^ SIGN
}

#[inline]
pub(crate) fn int_of(key: u64) -> i64 {
    (key ^ SIGN) as i64
}

/// In the order of [`f64::total_cmp`].
#[inline]
pub(crate) fn key_of_float(number: f64) -> u64 {
    let bits = number.to_bits();
    if bits < SIGN { bits | SIGN } else { !bits }
}

#[inline]
pub(crate) fn float_of(key: u64) -> f64 {
    f64::from_bits(if key < SIGN { !key } else { key ^ SIGN })
}
