//! Reading the last commit from a folder, while a writer works in it or after one has died.
//!
//! A commit has two steps, each synced. It is *prepared*, as a record after the log's mark or as
//! the next manifest, and then *published*, by moving the mark or renaming that manifest. While
//! the writer lives, readers take only what is published. Once it is dead, readers and the next
//! writer alike also take a commit that was wholly prepared, since someone may have seen it.

use std::io;
use std::sync::Arc;

use super::folder::{Folder, Name};
use super::lock::Lock;
use super::log::{HEADER_LEN, LogId, LogReader, Position};
use super::manifest::{Manifest, final_checksum};
use super::options::KeptOptions;
use super::segment::Segment;
use super::view::View;
use crate::dictionary::OpenOptions;
use crate::error::{Error, Result};

/// A view, and where in the folder it was read from.
#[derive(Clone, Default)]
pub(super) struct Loaded {
    pub(super) view: View,
    pub(super) options: KeptOptions,
    /// `None` before the first manifest is written, and for a view that was not read from one.
    pub(super) log: Option<LogId>,
    pub(super) position: Position,
    /// Where the log of the manifest before ended.
    pub(super) follows: Position,
    /// Whether the log goes on after its mark.
    pub(super) has_tail: bool,
    /// The bytes of its manifest, if that has yet to be published.
    pub(super) next_manifest: Option<Vec<u8>>,
}

pub(super) struct Loader<'a> {
    pub(super) folder: &'a Folder,
    pub(super) options: &'a OpenOptions,
}

impl Loader<'_> {
    /// The last commit, for a reader. What is `known` already is not read again.
    pub(super) fn for_reader(&self, known: &Loaded) -> Result<Loaded> {
        let mut loaded = self.current(known, false)?;
        if (loaded.has_tail || self.folder.path_of(Name::NextManifest).exists())
            && let Some(_lock) = Lock::for_reader(self.folder)
        {
            let published = loaded.position;
            loaded = self.recovered(&loaded)?;
            match loaded.log {
                _ if loaded.position == published => {}
                Some(log) if loaded.next_manifest.is_none() => self.folder.try_to_sync(log.name()),
                _ => self.folder.try_to_sync(Name::NextManifest),
            }
        }
        // A new writer has yet to publish the manifest that this reader recovered.
        let is_behind = known.next_manifest.is_some() && loaded.position == known.follows;
        Ok(if is_behind { known.clone() } else { loaded })
    }

    /// The last commit that was wholly prepared. The caller holds the lock.
    pub(super) fn recovered(&self, known: &Loaded) -> Result<Loaded> {
        let current = self.current(known, true)?;
        let Some(bytes) = self.folder.read(Name::NextManifest)? else {
            return Ok(current);
        };
        match self.load(&bytes, Name::NextManifest, &current, true) {
            Ok(next) if next.follows == current.position => Ok(Loaded {
                next_manifest: Some(bytes),
                ..next
            }),
            // It is torn, lacks a file, or was given up and has come back with a loss of power.
            Ok(_) | Err(Error::Damaged { .. }) => Ok(current),
            Err(Error::File { error, .. }) if error.kind() == io::ErrorKind::NotFound => {
                Ok(current)
            }
            Err(error) => Err(error),
        }
    }

    /// Loads the published manifest. A writer may replace it and remove its files meanwhile, so a
    /// failure counts only if it is still the same afterwards.
    fn current(&self, known: &Loaded, recovers: bool) -> Result<Loaded> {
        let mut bytes = self.folder.read(Name::Manifest)?;
        loop {
            #[cfg(test)]
            super::tests::after_reading_the_manifest();
            let loaded = match &bytes {
                Some(bytes) => self.load(bytes, Name::Manifest, known, recovers),
                None => self.without_manifest(),
            };
            if loaded.is_ok() {
                return loaded;
            }
            let before = std::mem::replace(&mut bytes, self.folder.read(Name::Manifest)?);
            if bytes == before {
                return loaded;
            }
        }
    }

    /// A lexicon whose first writer got no further than an empty log is empty.
    fn without_manifest(&self) -> Result<Loaded> {
        let names = self.folder.list()?;
        let is_empty = |log| {
            self.folder
                .path_of(log)
                .metadata()
                .is_ok_and(|it| it.len() <= HEADER_LEN)
        };
        let holds_terms = |&name: &Name| match name {
            Name::Log(0) => !is_empty(name),
            _ => name.number().is_some(),
        };
        if names.is_empty() {
            Err((self.folder).refusal(io::ErrorKind::NotFound, "this folder is not a lexicon"))
        } else if names.iter().any(holds_terms) {
            Err(self.folder.damaged(Name::Manifest, "it is missing"))
        } else {
            Ok(Loaded::default())
        }
    }

    fn load(&self, bytes: &[u8], name: Name, known: &Loaded, recovers: bool) -> Result<Loaded> {
        let manifest = Manifest::parse(bytes, self.folder, name)?;
        let id = LogId {
            number: manifest.log,
            manifest_checksum: final_checksum(bytes),
        };
        let log = LogReader::open(self.folder, id)?;
        let mut loaded = if known.log == Some(id) && log.has(known.position)? {
            known.clone()
        } else {
            Loaded {
                options: manifest.options,
                log: Some(id),
                position: id.start(),
                follows: manifest.follows,
                view: View::new(self.segments(manifest, &known.view)?),
                ..Loaded::default()
            }
        };
        let Loaded { view, position, .. } = &mut loaded;
        loaded.has_tail = log.replay(position, recovers, |changes| view.apply(changes))?;
        loaded.next_manifest = None;
        Ok(loaded)
    }

    fn segments(&self, manifest: Manifest, known: &View) -> Result<Vec<Segment>> {
        let counts = manifest.segments.iter().map(|(files, _)| files.id_count);
        let (mut first_id, mut segments) = (counts.fold(0, u64::saturating_add), Vec::new());
        // The newest go first, being the quickest to check and the soonest to be merged away.
        for (files, removed) in manifest.segments.into_iter().rev() {
            first_id = first_id.saturating_sub(files.id_count);
            let is_same = |it: &&Segment| it.files == files && it.ids.start == first_id;
            let mut segment = match known.segments.iter().find(is_same) {
                Some(segment) => segment.clone(),
                None => Segment::open(self.folder, files, first_id, self.options)?,
            };
            segment.removed = Arc::new(removed);
            segments.push(segment);
        }
        segments.reverse();
        Ok(segments)
    }
}
