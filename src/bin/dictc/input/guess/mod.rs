//! What the flags leave open.

pub mod delimiter;
pub mod header;
pub mod kind;
pub mod shape;
pub mod top;
