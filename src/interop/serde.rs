//! A dictionary as a field of someone else's struct.

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_bytes::ByteBuf;

use crate::dictionary::Dictionary;

/// Writes the dictionary's file as one string of bytes.
///
/// ```
/// use dictc::{Builder, Dictionary, Layout};
///
/// #[derive(serde::Serialize, serde::Deserialize)]
/// struct Model {
///     vocabulary: Dictionary,
///     weights: Vec<f32>,
/// }
///
/// let mut builder = Builder::new(Layout::Front);
/// builder.insert("automata")?;
/// let vocabulary = Dictionary::from_bytes(builder.finish()?)?;
///
/// let bytes = postcard::to_allocvec(&Model { vocabulary, weights: vec![0.5] })?;
/// let model: Model = postcard::from_bytes(&bytes)?;
/// assert_eq!(model.vocabulary.id("automata"), Some(0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
impl Serialize for Dictionary {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(self.as_bytes())
    }
}

/// Copies the bytes and opens them as [`Dictionary::from_bytes`] does, checksum included.
impl<'de> Deserialize<'de> for Dictionary {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let bytes = ByteBuf::deserialize(deserializer)?;
        Dictionary::from_bytes(bytes.into_vec()).map_err(D::Error::custom)
    }
}
