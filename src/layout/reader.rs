//! The choice among the layouts' readers, made once per operation.

use crate::error::Result;
use crate::format::{Coding, Contents, Layout};
use crate::layout::cursor::TermCursor;
use crate::layout::front::{Format1, Format1Cursor, Front, FrontCursor, Huffman, Plain};
use crate::layout::louds::{Louds, LoudsCursor};

/// A file's reader. All have the same methods, so [`with_reader!`] needs no trait. Their lookups are
/// never inlined, so that a call sets up the stack for one reader and not for all.
// A tag of its own is quicker to read than one hidden in a variant.
#[repr(u8)]
pub(crate) enum Reader {
    PlainFront(Front<Plain>),
    CodedFront(Front<Huffman>),
    Format1(Box<Format1>),
    Louds(Box<Louds>),
}

/// Evaluates `$body` with `$name` bound to the reader inside a [`Reader`].
macro_rules! with_reader {
    ($reader:expr, |$name:ident| $body:expr) => {
        match $reader {
            $crate::layout::reader::Reader::PlainFront($name) => $body,
            $crate::layout::reader::Reader::CodedFront($name) => $body,
            $crate::layout::reader::Reader::Format1($name) => $body,
            $crate::layout::reader::Reader::Louds($name) => $body,
        }
    };
}
pub(crate) use with_reader;

impl Reader {
    pub(crate) fn open(contents: &Contents, file: &[u8]) -> Result<Self> {
        match (contents.header.layout, contents.header.coding) {
            (Layout::Front, _) if contents.version == 1 => {
                Format1::open(contents, file).map(|front| Self::Format1(Box::new(front)))
            }
            (Layout::Front, Coding::Plain) => {
                Front::open_plain(contents, file).map(Self::PlainFront)
            }
            (Layout::Front, _) => Front::open_coded(contents, file).map(Self::CodedFront),
            (Layout::Louds, _) => {
                Louds::open(contents, file).map(|trie| Self::Louds(Box::new(trie)))
            }
        }
    }

    pub(crate) fn block_size(&self) -> Option<u32> {
        match self {
            Self::PlainFront(front) => Some(front.block_size()),
            Self::CodedFront(front) => Some(front.block_size()),
            Self::Format1(front) => Some(front.block_size()),
            Self::Louds(_) => None,
        }
    }

    pub(crate) fn cursor<'a>(&'a self, file: &'a [u8]) -> AnyCursor<'a> {
        match self {
            Self::PlainFront(front) => AnyCursor::PlainFront(front.cursor(file)),
            Self::CodedFront(front) => AnyCursor::CodedFront(front.cursor(file)),
            Self::Format1(front) => AnyCursor::Format1(front.cursor(file)),
            Self::Louds(trie) => AnyCursor::Louds(LoudsCursor::new(trie, file)),
        }
    }
}

/// The cursor of any [`Reader`].
#[derive(Clone)]
pub(crate) enum AnyCursor<'a> {
    PlainFront(FrontCursor<'a, Plain>),
    CodedFront(FrontCursor<'a, Huffman>),
    Format1(Format1Cursor<'a>),
    Louds(LoudsCursor<'a>),
}

/// Evaluates `$body` with `$name` bound to the cursor inside an [`AnyCursor`],
/// so that a whole search is compiled for each.
macro_rules! with_cursor {
    ($cursor:expr, |$name:ident| $body:expr) => {
        match $cursor {
            $crate::layout::reader::AnyCursor::PlainFront($name) => $body,
            $crate::layout::reader::AnyCursor::CodedFront($name) => $body,
            $crate::layout::reader::AnyCursor::Format1($name) => $body,
            $crate::layout::reader::AnyCursor::Louds($name) => $body,
        }
    };
}
pub(crate) use with_cursor;

impl TermCursor for AnyCursor<'_> {
    fn seek_id(&mut self, id: u64) -> bool {
        with_cursor!(self, |cursor| cursor.seek_id(id))
    }

    fn seek(&mut self, key: &[u8]) -> bool {
        with_cursor!(self, |cursor| cursor.seek(key))
    }

    #[inline]
    fn advance(&mut self) -> bool {
        with_cursor!(self, |cursor| cursor.advance())
    }

    #[inline]
    fn advance_to(&mut self, key: &[u8]) -> bool {
        with_cursor!(self, |cursor| cursor.advance_to(key))
    }

    #[inline]
    fn id(&self) -> u64 {
        with_cursor!(self, |cursor| cursor.id())
    }

    #[inline]
    fn term(&self) -> &[u8] {
        with_cursor!(self, |cursor| cursor.term())
    }

    #[inline]
    fn shared(&self) -> usize {
        with_cursor!(self, |cursor| cursor.shared())
    }
}
