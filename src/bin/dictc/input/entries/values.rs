//! From a cell's text to a value of its column's type.

use std::fmt;

use dictc::{Value, ValueType};

use crate::escape::Quoted;
use crate::input::flags::Format;
use crate::input::flags::columns::ValueColumn;
use crate::input::number::{self, Mark, Meaning};
use crate::input::rows::cell::Cell;

/// A cell that cannot be read. A reader that knows the rows around it may have a better remedy.
#[derive(Debug)]
pub struct BadCell {
    pub complaint: String,
    pub remedy: String,
}

impl fmt::Display for BadCell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}; {}", self.complaint, self.remedy)
    }
}

impl std::error::Error for BadCell {}

/// Reads the cells of one column.
pub struct ValueReader<'a> {
    pub wanted: ValueColumn,
    format: &'a Format,
    /// The decimal mark that the column's first cells show.
    mark: Option<Mark>,
}

impl<'a> ValueReader<'a> {
    pub fn new<'c>(
        wanted: &ValueColumn,
        format: &'a Format,
        first_cells: impl Iterator<Item = Cell<'c>>,
    ) -> Self {
        let texts = first_cells.filter_map(|cell| match cell {
            Cell::Text(text) => Some(text),
            _ => None,
        });
        Self {
            wanted: wanted.clone(),
            format,
            mark: number::mark_of(texts),
        }
    }

    pub fn read<'c>(&self, cell: Cell<'c>) -> Result<Value<'c>, BadCell> {
        let (text, mark) = match cell {
            Cell::Absent => (&[][..], None),
            Cell::Text(text) => (text, self.format.decimal),
            Cell::Number(text) => (text, Some(Mark::Point)),
        };
        if !self.wanted.value_type.is_number() {
            return Ok(Value::Text(text));
        }
        // Most cells are plain digits, and need no second spelling.
        if let Some(number) = str::from_utf8(text).ok().and_then(|text| text.parse().ok())
            && let Some(value) = whole_value(number, self.wanted.value_type)
        {
            return Ok(value);
        }
        let value = if number::is_missing(text) {
            self.stand_in()
        } else {
            self.spell(text, mark)
                .and_then(|number| self.convert(&number))
        };
        value.map_err(|remedy| BadCell {
            complaint: self.complaint(cell),
            remedy,
        })
    }

    // These three fail with the remedy.

    fn stand_in(&self) -> Result<Value<'static>, String> {
        let Some(number) = &self.format.missing else {
            return Err("--missing 0 gives such cells a number".into());
        };
        self.convert(number)
            .map_err(|remedy| format!("nor is the number of --missing; {remedy}"))
    }

    fn spell(&self, text: &[u8], mark: Option<Mark>) -> Result<String, String> {
        match (number::meaning(text), mark) {
            (Meaning::None, _) => Err(format!("mend it, or {}", self.retype(ValueType::Text))),
            (Meaning::One(number, shown), _)
                if mark.is_none() || shown.is_none() || shown == mark =>
            {
                Ok(number)
            }
            (Meaning::One(..), _) => Err("its decimal mark is not that of --decimal".into()),
            (Meaning::Two { by_point, by_comma }, _) => match mark.or(self.mark) {
                Some(Mark::Point) => Ok(by_point),
                Some(Mark::Comma) => Ok(by_comma),
                None => Err(format!(
                    "it is {} with --decimal . and {} with --decimal ,",
                    by_point.trim_end_matches('.'),
                    by_comma.trim_end_matches('.')
                )),
            },
        }
    }

    fn convert(&self, number: &str) -> Result<Value<'static>, String> {
        let whole = number::whole(number);
        let as_type = |value_type| match value_type {
            ValueType::Float => {
                let is_exact_enough = |float: &f64| float.is_finite() || number.ends_with("inf");
                number
                    .parse()
                    .ok()
                    .filter(is_exact_enough)
                    .map(Value::Float)
            }
            _ => whole_value(whole?, value_type),
        };
        as_type(self.wanted.value_type).ok_or_else(|| {
            let mut types = [ValueType::Uint, ValueType::Int, ValueType::Float].into_iter();
            self.retype(
                types
                    .find(|&other| as_type(other).is_some())
                    .unwrap_or(ValueType::Text),
            )
        })
    }

    fn retype(&self, value_type: ValueType) -> String {
        let other = ValueColumn {
            value_type,
            ..self.wanted.clone()
        };
        format!("read it with {}", other.flag())
    }

    fn complaint(&self, cell: Cell) -> String {
        let column = &self.wanted.column;
        let expected = match self.wanted.value_type {
            ValueType::Uint => format!("a whole number from 0 to {}", u64::MAX),
            ValueType::Int => format!("a whole number from {} to {}", i64::MIN, i64::MAX),
            _ => "a number".into(),
        };
        match cell {
            Cell::Absent => format!("column {column} is missing"),
            Cell::Text(b"") => format!("column {column} is empty, not {expected}"),
            Cell::Text(text) if matches!(number::meaning(text), Meaning::Two { .. }) => {
                format!(
                    "column {column} has {}, which is not plainly {expected}",
                    Quoted(text)
                )
            }
            Cell::Text(text) | Cell::Number(text) => {
                format!(
                    "column {column} has {}, which is not {expected}",
                    Quoted(text)
                )
            }
        }
    }
}

fn whole_value(number: i128, value_type: ValueType) -> Option<Value<'static>> {
    match value_type {
        ValueType::Uint => number.try_into().ok().map(Value::Uint),
        ValueType::Int => number.try_into().ok().map(Value::Int),
        _ => None,
    }
}
