//! Adding up one term's numbers.

use std::cmp::Ordering;
use std::ops::Add;

use crate::error::Result;
use crate::values::{Field, Value, ValueType};

/// A sum of numbers of one type. Whole ones have room to spare, so that only a result can overflow.
#[derive(Clone, Copy)]
pub(crate) enum Sum {
    Whole(i128),
    Float(f64),
}

impl Sum {
    /// Adding it changes nothing, not even the sign of a zero.
    pub(super) fn zero(value_type: ValueType) -> Self {
        match value_type {
            ValueType::Float => Self::Float(-0.0),
            _ => Self::Whole(0),
        }
    }

    /// The number that has `key` in a column of `value_type`.
    #[inline]
    pub(super) fn of(value_type: ValueType, key: u64) -> Self {
        match value_type.number(key) {
            Value::Float(number) => Self::Float(number),
            Value::Int(number) => Self::Whole(number.into()),
            _ => Self::Whole(key.into()),
        }
    }

    /// The sum of `parts`, as the value of `term` in `field`. It fails as a merge would.
    pub(super) fn to_value(
        self,
        field: &Field,
        term: &[u8],
        mut parts: impl Iterator<Item = Value<'static>>,
    ) -> Result<Value<'static>> {
        let is_infinite = |part| matches!(part, Value::Float(number) if number.is_infinite());
        let value = match self {
            Self::Whole(sum) if field.value_type == ValueType::Uint => {
                sum.try_into().ok().map(Value::Uint)
            }
            Self::Whole(sum) => sum.try_into().ok().map(Value::Int),
            Self::Float(sum) => (sum.is_finite() || !sum.is_nan() && parts.any(is_infinite))
                .then_some(Value::Float(sum)),
        };
        value.ok_or_else(|| field.overflows(term))
    }
}

impl Add for Sum {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        match (self, other) {
            (Self::Whole(a), Self::Whole(b)) => Self::Whole(a + b),
            // Made positive, a NaN ranks first, and so is reported.
            (Self::Float(a), Self::Float(b)) if (a + b).is_nan() => Self::Float(f64::NAN.abs()),
            (Self::Float(a), Self::Float(b)) => Self::Float(a + b),
            _ => unreachable!("the inputs' columns have one type"),
        }
    }
}

impl Ord for Sum {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Whole(a), Self::Whole(b)) => a.cmp(b),
            (Self::Float(a), Self::Float(b)) => a.total_cmp(b),
            _ => unreachable!("the inputs' columns have one type"),
        }
    }
}

impl PartialOrd for Sum {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Sum {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Sum {}
