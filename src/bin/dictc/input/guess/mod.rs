//! Settling from the sample what the flags leave open. Nothing here consumes any text.

pub mod delimiter;
pub mod encoding;
pub mod header;
pub mod kind;
pub mod list;
pub mod shape;
pub mod table;
pub mod top;
