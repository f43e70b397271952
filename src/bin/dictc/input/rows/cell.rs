//! What every kind of row gives for a column.

/// The text of one value, before it has a type.
#[derive(Clone, Copy)]
pub enum Cell<'a> {
    /// The row does not reach this column.
    Absent,
    /// As a person may have written it.
    Text(&'a [u8]),
    /// As a program writes it, with a decimal point.
    Number(&'a [u8]),
}
