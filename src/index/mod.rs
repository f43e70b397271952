//! The optional indexes. Each narrows a search, and none decides an answer.

pub(crate) mod hash;
pub(crate) mod infix;
pub(crate) mod typo;
