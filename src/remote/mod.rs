//! Dictionaries that are read by byte ranges, such as those on an object store.
//!
//! Opening a [`RemoteDictionary`] fetches the end of its file. From then on a lookup fetches one
//! page of a few kilobytes, and checks it against its checksum. The bytes come from any
//! [`ReadRange`], on any async runtime. The feature `remote` adds `StoredObject`, which is one
//! for the `object_store` crate, and `urls` adds `StoredObject::at`, which opens an [`Address`].
//!
//! ```
//! use dictc::remote::{ReadRange, RemoteOptions};
//! use std::ops::Range;
//!
//! struct Bundle(Vec<u8>);
//!
//! impl ReadRange for Bundle {
//!     async fn read(&self, bytes: Range<u64>) -> dictc::Result<Vec<u8>> {
//!         Ok(self.0[bytes.start as usize..bytes.end as usize].to_vec())
//!     }
//! }
//!
//! # futures_executor::block_on(async {
//! # let mut builder = dictc::Builder::new(dictc::Layout::Front);
//! # ["ant", "bee", "beetle"].iter().try_for_each(|term| builder.insert(term))?;
//! # let file = builder.finish()?;
//! let bundle = Bundle([b"before", &file[..], b"after"].concat());
//! let dict = RemoteOptions::new().range(6..6 + file.len() as u64).open(bundle).await?;
//! assert_eq!(dict.id("bee").await?, Some(1));
//!
//! let mut bees = dict.prefix("bee").await?;
//! while let Some((id, term)) = bees.next().await? {
//!     println!("{id} {}", term.escape_ascii());
//! }
//! # Ok::<(), dictc::Error>(()) }).unwrap();
//! ```

mod address;
mod cache;
mod column;
mod dictionary;
#[cfg(feature = "remote")]
mod failure;
mod fetch;
mod index;
#[cfg(feature = "remote")]
mod object;
mod open;
mod source;
mod stream;
// Cargo cannot turn a feature on for two others together.
#[cfg(any(feature = "urls", all(feature = "cli", feature = "remote")))]
mod url;

pub use address::Address;
pub use column::{RemoteColumn, Values};
pub use dictionary::RemoteDictionary;
#[cfg(feature = "remote")]
pub use object::StoredObject;
/// The version of the crate whose stores [`StoredObject`] takes.
#[cfg(feature = "remote")]
pub use object_store;
pub use open::RemoteOptions;
pub use source::ReadRange;
pub use stream::RemoteStream;
