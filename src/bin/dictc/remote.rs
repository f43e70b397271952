//! A dictionary at a URL, behind the blocking calls that the commands make.

use std::ops::Range;

use anyhow::{Context, Result};
use dictc::remote::{Address, RemoteColumn, RemoteDictionary, StoredObject, Values};
use dictc::{Dictionary, Terms, Value};
use futures_util::future::try_join_all;
use tokio::runtime::Runtime;

use crate::reader::{Columns, RankReader, Reader, Visit};

pub fn open(address: Address) -> Result<Box<dyn RankReader>> {
    let object = StoredObject::at(&address).with_context(|| address.to_string())?;
    let mut runtime = tokio::runtime::Builder::new_current_thread();
    let runtime = runtime.enable_all().build()?;
    let link = Link { runtime, address };
    let dict = link.wait(RemoteDictionary::open(object))?;
    Ok(Box::new(Remote { dict, link }))
}

struct Remote {
    dict: RemoteDictionary,
    link: Link,
}

struct Link {
    runtime: Runtime,
    address: Address,
}

impl Link {
    fn wait<T>(&self, call: impl Future<Output = dictc::Result<T>>) -> Result<T> {
        (self.runtime.block_on(call)).with_context(|| self.address.to_string())
    }
}

impl Reader for Remote {
    fn len(&self) -> u64 {
        self.dict.len()
    }

    fn ids(&self, terms: &[&[u8]]) -> Result<Vec<Option<u64>>> {
        self.link.wait(self.dict.ids(terms))
    }

    fn terms(&self, ids: &[u64]) -> Result<Terms> {
        self.link.wait(self.dict.terms(ids))
    }

    fn columns(&self) -> Box<dyn Columns + '_> {
        Box::new(Fetched {
            link: &self.link,
            columns: self.dict.columns().collect(),
            ids: Vec::new(),
            values: Vec::new(),
        })
    }

    fn trie(&self) -> Option<&Dictionary> {
        None
    }
}

impl RankReader for Remote {
    fn prefix(&self, prefix: &[u8]) -> Result<Range<u64>> {
        Ok(self.link.wait(self.dict.prefix(prefix))?.ids())
    }

    fn rank(&self, key: &[u8]) -> Result<u64> {
        Ok(self.link.wait(self.dict.range(..key))?.ids().end)
    }

    fn scan(&self, ids: Range<u64>, reverse: bool, visit: Visit) -> Result<()> {
        let terms = self.dict.stream(ids);
        let mut terms = if reverse { terms.rev() } else { terms };
        while let Some((id, term)) = self.link.wait(terms.next())? {
            visit(id, term)?;
        }
        Ok(())
    }
}

/// Remote columns, and the values of each for some `ids`, which ascend.
struct Fetched<'a> {
    link: &'a Link,
    columns: Vec<RemoteColumn>,
    ids: Vec<u64>,
    values: Vec<Values>,
}

impl Columns for Fetched<'_> {
    fn len(&self) -> usize {
        self.columns.len()
    }

    fn name(&self, place: usize) -> &str {
        self.columns[place].name()
    }

    fn is_number(&self, place: usize) -> bool {
        self.columns[place].value_type().is_number()
    }

    fn fetch(&mut self, ids: &mut dyn Iterator<Item = u64>) -> Result<()> {
        let mut ids = Vec::from_iter(ids);
        ids.sort_unstable();
        let calls = self.columns.iter().map(|column| column.values(&ids));
        (self.values, self.ids) = (self.link.wait(try_join_all(calls))?, ids);
        Ok(())
    }

    fn get(&self, place: usize, id: u64) -> Option<Value<'_>> {
        self.values
            .get(place)?
            .get(self.ids.binary_search(&id).ok()?)
    }
}
