//! From a cell's text to a value of its column's type.

use dictc::{Value, ValueType};

use crate::escape::Quoted;
use crate::input::advice::{self, Finding};
use crate::input::flags::Format;
use crate::input::flags::columns::ValueColumn;
use crate::input::number::{self, Mark, Meaning};
use crate::input::rows::cell::Cell;

/// Reads the cells of one column.
pub struct ValueReader<'a> {
    pub wanted: ValueColumn,
    format: &'a Format,
    /// The decimal mark that the column's first cells show.
    mark: Option<Mark>,
    /// Whether all the numbers among those cells have a percent sign.
    has_percentages: bool,
}

impl<'a> ValueReader<'a> {
    pub fn new<'c>(
        wanted: &ValueColumn,
        format: &'a Format,
        first_cells: impl Iterator<Item = Cell<'c>>,
    ) -> Self {
        let texts = first_cells.filter_map(|cell| match cell {
            Cell::Text(text) if wanted.value_type.is_number() => Some(text),
            _ => None,
        });
        let texts = Vec::from_iter(texts.filter(|text| number::is_numeric(text)));
        let percentages = texts.iter().map(|text| number::before_percent_sign(text));
        let percentages: Option<Vec<_>> = percentages.collect();
        Self {
            wanted: wanted.clone(),
            format,
            has_percentages: percentages.is_some() && !texts.is_empty(),
            mark: number::mark_of(percentages.unwrap_or(texts).into_iter()),
        }
    }

    pub fn finding(&self) -> Option<Finding> {
        let column = &self.wanted.column;
        let fact = format!("dropped the percent signs in column {column}, so 50% is stored as 50");
        self.has_percentages.then(|| Finding::new(fact))
    }

    pub fn read<'c>(&self, cell: Cell<'c>) -> Result<Value<'c>, Finding> {
        let (mut text, mark) = match cell {
            Cell::Absent => (&[][..], None),
            Cell::Text(text) => (text, self.format.decimal),
            Cell::Number(text) => (text, Some(Mark::Point)),
        };
        if !self.wanted.value_type.is_number() {
            return Ok(Value::Text(text));
        }
        let refuse = |mut finding: Finding| {
            finding.fact.insert_str(0, &self.complaint(cell));
            finding
        };
        if self.has_percentages && number::is_numeric(text) {
            text = number::before_percent_sign(text).ok_or_else(|| refuse(self.mixed_signs()))?;
        }
        // Most cells are plain digits, which need none of the work below.
        if let Some(number) = str::from_utf8(text).ok().and_then(|text| text.parse().ok())
            && let Some(value) = whole_value(number, self.wanted.value_type)
        {
            return Ok(value);
        }
        let value = if number::is_missing(text) {
            self.stand_in()
        } else {
            self.normalise(text, mark)
                .and_then(|number| self.convert(&number))
        };
        value.map_err(refuse)
    }

    // The findings below hold only what is to follow the complaint about the cell.

    fn stand_in(&self) -> Result<Value<'static>, Finding> {
        let Some(number) = &self.format.missing else {
            return Err(Finding::new("").advise([advice::missing()]));
        };
        self.convert(number).map_err(|mut finding| {
            finding.fact = "; nor is the number of --missing".into();
            finding
        })
    }

    /// The number in `text`, as [`number::plain`] writes it.
    fn normalise(&self, text: &[u8], mark: Option<Mark>) -> Result<String, Finding> {
        match (number::meaning(text), mark) {
            _ if number::before_percent_sign(text).is_some() => Err(self.mixed_signs()),
            (Meaning::None, _) => Err(self.retype("", ValueType::Text)),
            (Meaning::One(number, shown), _)
                if mark.is_none() || shown.is_none() || shown == mark =>
            {
                Ok(number)
            }
            (Meaning::One(..), _) => {
                Err(Finding::new("; its decimal mark is not that of --decimal"))
            }
            (Meaning::Two { by_point, by_comma }, _) => match mark.or(self.mark) {
                Some(Mark::Point) => Ok(by_point),
                Some(Mark::Comma) => Ok(by_comma),
                None => Err(Finding::new(format!(
                    "; it is {} with --decimal . and {} with --decimal ,",
                    by_point.trim_end_matches('.'),
                    by_comma.trim_end_matches('.')
                ))),
            },
        }
    }

    fn mixed_signs(&self) -> Finding {
        let fact = " like the others: either all have a percent sign, or none";
        self.retype(fact, ValueType::Text)
    }

    fn convert(&self, number: &str) -> Result<Value<'static>, Finding> {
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
                "",
                types
                    .find(|&other| as_type(other).is_some())
                    .unwrap_or(ValueType::Text),
            )
        })
    }

    fn retype(&self, fact: &str, value_type: ValueType) -> Finding {
        Finding::new(fact).advise([advice::retype(ValueColumn {
            value_type,
            ..self.wanted.clone()
        })])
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
