//! Sections made of pages, and the index that leads from an ID or a term to exactly one.
//!
//! A *page* serves a range of IDs, and needs no other page to be read. The index is a tree of
//! [`Node`]s, which give the place and the checksum of each child. Its root is a resident section.
//! Nodes below the root follow the pages, and exist only where the root would be too large for the
//! tail, which takes some hundred megabytes of pages.

mod node;
#[cfg(test)]
mod tests;
mod write;

pub(crate) use node::{Node, Page};
pub(crate) use write::PageWriter;

use super::{Contents, Span, short_checksum};
use crate::bits::{Cpu, Key, rarely};
use crate::error::{Error, Result};
use node::Entry;

/// Readers load whole windows and directories without a check, so a page or node is handed over with
/// this many bytes after it. A root ends in as many zeros, so a file always has them.
pub(crate) const SLACK: usize = 160;
const ROOT_SUFFIX: &str = ".index";

/// The resident section with the root of the index of the section `name`.
pub(crate) fn root_name(name: &str) -> String {
    format!("{name}{ROOT_SUFFIX}")
}

pub(crate) fn unreadable_index(name: &str) -> Error {
    Error::damaged(format!("the index of section {name:?} is unreadable"))
}

/// A section of pages in a file that is all in memory.
pub(crate) struct Pages {
    section: Span,
    root_span: Span,
    root: Node,
}

impl Pages {
    pub(crate) fn open(contents: &Contents, name: &str, file: &[u8]) -> Result<Self> {
        let root_span = contents.section(&root_name(name))?;
        let root = Node::parse(root_span.of(file)).ok_or_else(|| unreadable_index(name))?;
        Ok(Self {
            section: contents.section(name)?,
            root_span,
            root,
        })
    }

    /// The size of the section, without the root.
    pub(crate) fn size(&self) -> u64 {
        self.section.len() as u64
    }

    /// The page that serves `id`.
    #[inline(always)]
    pub(crate) fn by_id(&self, file: &[u8], id: u64) -> Option<Page> {
        self.descend(
            file,
            #[inline(always)]
            |node, bytes| Some(node.child_with_id(bytes, id)?.1),
        )
    }

    /// The last page whose separator is not greater than `key`, and the sort keys of that
    /// separator, of `key` and of the next separator, where they part.
    #[inline(always)]
    pub(crate) fn by_key(&self, cpu: impl Cpu, file: &[u8], key: &Key) -> Option<(Page, [u64; 3])> {
        let mut around = [0; 3];
        let page = self.descend(
            file,
            #[inline(always)]
            |node, bytes| {
                let up_to = node.search(cpu, bytes, key)?;
                around = up_to.around;
                node.child(bytes, up_to.count.checked_sub(1)?)
            },
        );
        Some((page?, around))
    }

    /// The bytes of `page`, and [`SLACK`] more.
    #[inline(always)]
    pub(crate) fn bytes<'a>(&self, file: &'a [u8], page: &Page) -> Option<&'a [u8]> {
        // Places have at most 56 bits.
        let start = usize::try_from(self.section.start() as u64 + page.start).ok()?;
        let len = usize::try_from(page.end.checked_sub(page.start)? + SLACK as u64).ok()?;
        file.get(start..)?.get(..len)
    }

    /// Goes from the root to a page, by the child that `choose` picks in each node.
    #[inline(always)]
    fn descend(
        &self,
        file: &[u8],
        mut choose: impl FnMut(&Node, &[u8]) -> Option<Page>,
    ) -> Option<Page> {
        let (root, mut bytes) = (&self.root, file.get(self.root_span.start()..)?);
        // Nearly every index is its root alone, whose search is quicker outside of the loop.
        if root.height() == 0 {
            return choose(root, bytes);
        }
        rarely();
        let mut node = *root;
        loop {
            let child = choose(&node, bytes)?;
            if node.height() == 0 {
                return Some(child);
            }
            (node, bytes) = self.node_below(file, &node, &child)?;
        }
    }

    #[inline(always)]
    fn node_below<'a>(
        &self,
        file: &'a [u8],
        parent: &Node,
        child: &Page,
    ) -> Option<(Node, &'a [u8])> {
        let bytes = self.bytes(file, child)?;
        Some((parent.parse_child(bytes)?, bytes))
    }

    /// Hands each page to `check`, which returns its separator, and checks that the index is
    /// exactly that of those pages, and that they serve the IDs below `len`.
    pub(crate) fn verify(
        &self,
        file: &[u8],
        len: u64,
        mut check: impl FnMut(&Page, &[u8]) -> Result<Vec<u8>, &'static str>,
    ) -> Result<()> {
        let (mut next_id, mut next_byte) = (0, 0);
        let mut visit = |page: &Page, bytes: &[u8]| {
            if (page.first_id, page.start) != (next_id, next_byte)
                || !(next_id + 1..=len).contains(&page.end_id)
            {
                return Err("it does not follow the one before");
            }
            (next_id, next_byte) = (page.end_id, page.end);
            check(page, bytes)
        };
        self.verify_node(file, &self.root, self.root_span.of(file), &mut visit)?;
        if next_id == len {
            Ok(())
        } else {
            Err(Error::damaged(format!(
                "the pages end at ID {next_id} of {len}"
            )))
        }
    }

    /// Returns the node's first separator.
    fn verify_node(
        &self,
        file: &[u8],
        node: &Node,
        bytes: &[u8],
        visit: &mut impl FnMut(&Page, &[u8]) -> Result<Vec<u8>, &'static str>,
    ) -> Result<Vec<u8>> {
        let unsound = || Error::damaged("the index does not match its pages");
        let mut entries: Vec<Entry> = Vec::new();
        for number in 0..node.len() {
            let page = node.child(bytes, number).ok_or_else(unsound)?;
            let separator = if node.height() == 0 {
                let bytes = self.bytes(file, &page).ok_or("it lies outside its section");
                let checked = bytes.and_then(|bytes| visit(&page, bytes));
                checked
                    .map_err(|fault| Error::damaged(format!("{}: {fault}", self.describe(&page))))?
            } else {
                let (below, bytes) = self.node_below(file, node, &page).ok_or_else(unsound)?;
                if below.ids(bytes) != Some(page.first_id..page.end_id) || below.len() == 0 {
                    return Err(unsound());
                }
                self.verify_node(file, &below, bytes, visit)?
            };
            if entries
                .last()
                .is_some_and(|last| last.separator >= separator && !last.separator.is_empty())
            {
                return Err(unsound());
            }
            let checksum = node.checksum(bytes, number).ok_or_else(unsound)?;
            entries.push(Entry {
                separator,
                page,
                checksum,
            });
        }
        if !bytes.starts_with(&node::encode(node.height(), &entries)) {
            return Err(unsound());
        }
        Ok(entries
            .into_iter()
            .next()
            .map_or_else(Vec::new, |first| first.separator))
    }

    /// Checks the checksums of all the pages of a file.
    pub(super) fn check_all(contents: &Contents, file: &[u8]) -> Result<()> {
        for section in &contents.sections {
            if contents.find(&root_name(section.name())).is_some() {
                let pages = Self::open(contents, section.name(), file)?;
                let mut unchecked = pages.size();
                if let Some(what) =
                    pages.mismatch(file, &pages.root, pages.root_span.of(file), &mut unchecked)
                {
                    let name = section.name();
                    return Err(Error::damaged(format!(
                        "in section {name:?}, {what} does not match its checksum"
                    )));
                }
            }
        }
        Ok(())
    }

    /// The first page or node under `node` that is not as its parent says. `unchecked` bounds the work.
    fn mismatch(
        &self,
        file: &[u8],
        node: &Node,
        bytes: &[u8],
        unchecked: &mut u64,
    ) -> Option<String> {
        (0..node.len()).find_map(|number| {
            let page = node.child(bytes, number)?;
            let body = self
                .bytes(file, &page)
                .map(|bytes| &bytes[..bytes.len() - SLACK]);
            let left = body.and_then(|body| unchecked.checked_sub(body.len() as u64));
            *unchecked = left.unwrap_or(0);
            if left.and(body).map(short_checksum) != node.checksum(bytes, number) {
                let of = if node.height() == 0 {
                    ""
                } else {
                    "the index in "
                };
                return Some(format!("{of}{}", self.describe(&page)));
            }
            let (below, bytes) = self.node_below(file, node, &page)?;
            self.mismatch(file, &below, bytes, unchecked)
        })
    }

    fn describe(&self, page: &Page) -> String {
        page.describe(self.section.start() as u64)
    }
}
