//! What every suite shares: term lists, the timing loop, the heap counter and the figures.

mod figures;
pub mod heap;
mod list;
mod race;

pub use figures::{Figures, markdown_table, rounded};
pub use list::{List, Terms};
pub use race::Race;
