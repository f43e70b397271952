//! Leading a batch of queries down a section's index, one level at a time, to their pages.

use std::ops::Range;

use futures_util::TryStreamExt;

use super::fetch::{Child, Fetcher, Keep};
use crate::bits::{Key, Portable};
use crate::error::Result;
use crate::format::Tail;
use crate::format::pages::{Node, Page, root_name, unreadable_index};

/// What a page is looked for by.
#[derive(Clone, Copy)]
pub(super) enum Query<'a> {
    /// The page that serves it. There is none past the last ID.
    Id(u64),
    /// The page where it would stand. There is none before the first page.
    Key(&'a [u8]),
}

/// Takes a page or node, its bytes, and the places in the batch of the queries that lead to it.
type Visit<'a, T = Child> = &'a mut (dyn FnMut(&T, &[u8], &[usize]) -> Result<()> + Send);

/// The index of one section of pages. Only its root is at hand.
pub(super) struct Index {
    name: String,
    section: Range<u64>,
    root: Node,
    root_bytes: Box<[u8]>,
    len: u64,
}

impl Index {
    pub(super) fn open(tail: &Tail, name: &str) -> Result<Self> {
        let bytes = tail.contents.section(&root_name(name))?.of(tail.bytes);
        let (section, len) = (tail.place(name)?, tail.contents.header.len);
        let root = Node::parse(bytes).filter(|root| root.ids(bytes) == Some(0..len));
        Ok(Self {
            name: name.to_owned(),
            section,
            root: root.ok_or_else(|| unreadable_index(name))?,
            root_bytes: bytes.into(),
            len,
        })
    }

    /// Fetches the pages that `queries` lead to, and visits each once.
    pub(super) async fn visit_pages(
        &self,
        fetcher: &Fetcher,
        queries: &[Query<'_>],
        visit: Visit<'_>,
    ) -> Result<()> {
        let mut routes = Vec::new();
        let mut at_bottom = |node: &Node, bytes: &[u8], places: &[usize]| {
            self.route(node, bytes, queries, places, &mut routes)
        };
        self.descend(fetcher, queries, &mut at_bottom).await?;
        visit_children(fetcher, routes, visit).await
    }

    /// The first pages that a scan of `ids` meets, from their end if it is `reversed`: at least one,
    /// and no more than it takes to fill `budget` bytes. `ids` must be some of those that there are.
    pub(super) async fn stretch(
        &self,
        fetcher: &Fetcher,
        ids: Range<u64>,
        reversed: bool,
        budget: u64,
    ) -> Result<Vec<Child>> {
        let first = Query::Id(if reversed { ids.end - 1 } else { ids.start });
        let (mut pages, mut size) = (Vec::new(), 0);
        let mut at_bottom = |node: &Node, bytes: &[u8], _: &[usize]| {
            let mut next = self.choose(node, bytes, first)?;
            while let Some(number) = next.filter(|&number| number < node.len() && size < budget) {
                let child = self.child(node, bytes, number)?;
                if child.page.end_id <= ids.start || child.page.first_id >= ids.end {
                    break;
                }
                size += child.page.end - child.page.start;
                pages.push(child);
                next = number.checked_add_signed(if reversed { -1 } else { 1 });
            }
            Ok(())
        };
        self.descend(fetcher, &[first], &mut at_bottom).await?;
        if reversed {
            pages.reverse();
        }
        Ok(pages)
    }

    /// Visits each node of the lowest level that `queries` lead to.
    async fn descend(
        &self,
        fetcher: &Fetcher,
        queries: &[Query<'_>],
        at_bottom: Visit<'_, Node>,
    ) -> Result<()> {
        let all = Vec::from_iter(0..queries.len());
        if self.root.height() == 0 {
            return at_bottom(&self.root, &self.root_bytes, &all);
        }
        let mut routes = Vec::new();
        self.route(&self.root, &self.root_bytes, queries, &all, &mut routes)?;
        for height in (0..self.root.height()).rev() {
            let level = std::mem::take(&mut routes);
            let mut at_node = |child: &Child, bytes: &[u8], places: &[usize]| {
                let ids = Some(child.page.first_id..child.page.end_id);
                let node = Node::parse(bytes)
                    .filter(|node| node.height() == height && node.ids(bytes) == ids)
                    .ok_or_else(|| child.unreadable())?;
                match height {
                    0 => at_bottom(&node, bytes, places),
                    _ => self.route(&node, bytes, queries, places, &mut routes),
                }
            };
            visit_children(fetcher, level, &mut at_node).await?;
        }
        Ok(())
    }

    /// Adds to `routes` the child of `node` for each of the queries at `places` that has one.
    fn route(
        &self,
        node: &Node,
        bytes: &[u8],
        queries: &[Query],
        places: &[usize],
        routes: &mut Vec<(Child, usize)>,
    ) -> Result<()> {
        for &place in places {
            if let Some(number) = self.choose(node, bytes, queries[place])? {
                routes.push((self.child(node, bytes, number)?, place));
            }
        }
        Ok(())
    }

    fn choose(&self, node: &Node, bytes: &[u8], query: Query) -> Result<Option<usize>> {
        match query {
            Query::Key(key) => Ok(Key::with(key, |key| node.child_for(Portable, bytes, key))),
            Query::Id(id) if id >= self.len => Ok(None),
            Query::Id(id) => {
                let found = node.child_with_id(bytes, id);
                let found = found.filter(|(_, child)| child.first_id <= id);
                let (number, _) = found.ok_or_else(|| unreadable_index(&self.name))?;
                Ok(Some(number))
            }
        }
    }

    fn child(&self, node: &Node, bytes: &[u8], number: usize) -> Result<Child> {
        let is_sound = |page: &Page| {
            (page.first_id < page.end_id && page.end_id <= self.len)
                && (page.start < page.end && page.end <= self.section.end - self.section.start)
        };
        let page = node.child(bytes, number).filter(is_sound);
        let (mut page, checksum) =
            (page.zip(node.checksum(bytes, number))).ok_or_else(|| unreadable_index(&self.name))?;
        page.start += self.section.start;
        page.end += self.section.start;
        Ok(Child { page, checksum })
    }
}

/// Fetches the children that `routes` name, and visits each with the queries that were sent to it.
async fn visit_children(
    fetcher: &Fetcher,
    mut routes: Vec<(Child, usize)>,
    visit: Visit<'_>,
) -> Result<()> {
    routes.sort_unstable_by_key(|(child, _)| child.page.start);
    let (children, places): (Vec<_>, Vec<Vec<_>>) = (routes.chunk_by(|a, b| a.0 == b.0))
        .map(|same| (same[0].0, same.iter().map(|route| route.1).collect()))
        .unzip();
    let (mut fetched, mut number) = (fetcher.get(&children, Keep::Yes), 0);
    while let Some(bytes) = fetched.try_next().await? {
        visit(&children[number], &bytes, &places[number])?;
        number += 1;
    }
    Ok(())
}
