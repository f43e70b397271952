//! What `--column` and `--value` ask for.

use std::fmt;
use std::str::FromStr;

use dictc::ValueType;

const TYPES: [ValueType; 4] = [
    ValueType::Uint,
    ValueType::Int,
    ValueType::Float,
    ValueType::Text,
];

#[derive(Clone, PartialEq)]
pub enum Column {
    /// Counted from 0, though users count from 1.
    Index(usize),
    /// 1 is a row's last field.
    FromEnd(usize),
    /// This index and those after it.
    Onward(usize),
    Name(String),
}

impl FromStr for Column {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let text = text.trim();
        let count = |digits: Option<&str>| digits?.parse::<usize>().ok().filter(|&count| count > 0);
        if text.is_empty() {
            Err("expected a column's number or name")
        } else if let Ok(number) = text.parse::<usize>() {
            number
                .checked_sub(1)
                .map(Self::Index)
                .ok_or("columns count from 1")
        } else if let Some(number) = count(text.strip_prefix('-')) {
            Ok(Self::FromEnd(number))
        } else if let Some(number) = count(text.strip_suffix('-')) {
            Ok(Self::Onward(number - 1))
        } else {
            Ok(Self::Name(text.to_owned()))
        }
    }
}

/// As it is typed.
impl fmt::Display for Column {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Index(index) => write!(f, "{}", index + 1),
            Self::FromEnd(number) => write!(f, "-{number}"),
            Self::Onward(index) => write!(f, "{}-", index + 1),
            Self::Name(name) => write!(f, "{name:?}"),
        }
    }
}

/// A column as it was typed, which may yet turn out to be a name in the header.
#[derive(Clone)]
pub struct ColumnFlag {
    text: String,
    column: Column,
}

impl ColumnFlag {
    fn resolve(&self, is_name: impl Fn(&str) -> bool) -> Column {
        match self.column {
            Column::FromEnd(_) | Column::Onward(_) if is_name(&self.text) => {
                Column::Name(self.text.clone())
            }
            _ => self.column.clone(),
        }
    }
}

impl From<&Column> for ColumnFlag {
    fn from(column: &Column) -> Self {
        let text = match column {
            Column::Name(name) => name.clone(),
            _ => column.to_string(),
        };
        let column = column.clone();
        Self { text, column }
    }
}

impl FromStr for ColumnFlag {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        Ok(Self {
            text: text.trim().to_owned(),
            column: text.parse()?,
        })
    }
}

#[derive(Clone)]
pub struct ValueFlag {
    name: String,
    column: ColumnFlag,
}

impl ValueFlag {
    /// Becomes the flag for `value`, if the two have one name.
    pub fn replace(&mut self, value: &ValueColumn) {
        if self.name == value.name {
            self.column = ColumnFlag::from(&value.column);
            self.column.text += &format!(":{}", value.value_type);
        }
    }

    fn resolve(&self, is_name: impl Fn(&str) -> bool) -> ValueColumn {
        let typed = || {
            let (column, suffix) = self.column.text.rsplit_once(':')?;
            let value_type = TYPES.into_iter().find(|it| it.to_string() == suffix)?;
            Some((column.parse().ok()?, value_type))
        };
        let (column, value_type) = typed()
            .filter(|_| !is_name(&self.column.text))
            .unwrap_or_else(|| (self.column.resolve(is_name), ValueType::Uint));
        ValueColumn {
            name: self.name.clone(),
            column,
            value_type,
        }
    }
}

impl FromStr for ValueFlag {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.split_once('=') {
            Some((name, column)) if !name.is_empty() => Ok(Self {
                name: name.to_owned(),
                column: column.parse()?,
            }),
            _ => Err("expected NAME=COLUMN, such as count=2 or weight=3:float"),
        }
    }
}

#[derive(Clone)]
pub struct ValueColumn {
    pub name: String,
    pub column: Column,
    pub value_type: ValueType,
}

impl ValueColumn {
    /// The flag that asks for this.
    pub fn flag(&self) -> String {
        let Self {
            name,
            column,
            value_type,
        } = self;
        let column = match column {
            Column::Name(name) if name.chars().all(|c| c.is_alphanumeric() || c == '_') => {
                name.clone()
            }
            _ => column.to_string(),
        };
        match value_type {
            ValueType::Uint => format!("--value {name}={column}"),
            _ => format!("--value {name}={column}:{value_type}"),
        }
    }
}

/// The columns to take from one file.
#[derive(Clone)]
pub struct Selection {
    pub term: Column,
    pub values: Vec<ValueColumn>,
}

impl Selection {
    pub fn new(
        term: Option<&ColumnFlag>,
        values: &[ValueFlag],
        is_name: impl Fn(&str) -> bool,
    ) -> Self {
        Self {
            term: term.map_or(Column::Index(0), |term| term.resolve(&is_name)),
            values: values.iter().map(|value| value.resolve(&is_name)).collect(),
        }
    }

    pub fn has_first_as_term(&self) -> bool {
        self.term == Column::Index(0)
    }

    /// The term's column, then those of the values.
    pub fn columns(&self) -> impl Iterator<Item = &Column> {
        std::iter::once(&self.term).chain(self.values.iter().map(|value| &value.column))
    }

    /// The names to look for in a header.
    pub fn names(&self) -> Vec<&str> {
        let names = self.columns().filter_map(|column| match column {
            Column::Name(name) => Some(name.as_str()),
            _ => None,
        });
        names.collect()
    }
}
