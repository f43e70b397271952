//! The node numbers of the LOUDS layout.

use super::Dictionary;
use crate::layout::louds::Louds;
use crate::layout::reader::Reader;

/// A **pointer** is the breadth-first number of the trie node where a term ends, the root being 0.
///
/// Only [`Layout::Louds`](crate::Layout::Louds) has pointers; in the other layout these methods
/// give `None`. With the codings `Plain` and `Huffman` each byte is a node, so pointers depend on
/// the terms alone. With `Multi` they hold only for the file that gave them.
///
/// ```
/// use dictc::{Builder, Coding, Dictionary, Layout, Options};
///
/// let mut builder = Builder::with_options(Options::new(Layout::Louds).coding(Coding::Plain))?;
/// for term in ["an", "at", "b"] {
///     builder.insert(term)?;
/// }
/// let dict = Dictionary::from_bytes(builder.finish()?)?;
///
/// // The nodes are the root, a, b, an and at.
/// assert_eq!(dict.node_count(), Some(5));
/// assert_eq!(dict.pointer("at"), Some(4));
/// assert_eq!(dict.id_to_pointer(0), Some(3));
/// assert_eq!(dict.pointer_to_id(2), Some(2));
/// assert_eq!(dict.pointer_to_term(3), Some(b"an".to_vec()));
/// assert_eq!(dict.pointer_to_term(1), None);
/// # Ok::<(), dictc::Error>(())
/// ```
impl Dictionary {
    /// The pointer of `term`, if it is in the dictionary.
    pub fn pointer(&self, term: impl AsRef<[u8]>) -> Option<u64> {
        self.trie()?.pointer(self.as_bytes(), term.as_ref())
    }

    /// The pointer of the term with this ID, unless the ID is past the end.
    pub fn id_to_pointer(&self, id: u64) -> Option<u64> {
        self.trie()?.id_to_pointer(self.as_bytes(), id)
    }

    /// The ID of the term that ends at this node, if one does.
    pub fn pointer_to_id(&self, pointer: u64) -> Option<u64> {
        self.trie()?.pointer_to_id(self.as_bytes(), pointer)
    }

    /// The term that ends at this node, if one does.
    pub fn pointer_to_term(&self, pointer: u64) -> Option<Vec<u8>> {
        self.trie()?.pointer_to_term(self.as_bytes(), pointer)
    }

    /// The number of nodes in the trie, with the root. Every pointer is less.
    pub fn node_count(&self) -> Option<u64> {
        self.trie().map(Louds::node_count)
    }

    fn trie(&self) -> Option<&Louds> {
        match self.reader() {
            Reader::Louds(trie) => Some(trie),
            _ => None,
        }
    }
}
