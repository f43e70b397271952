//! Changing a view, and making the changes durable.
//!
//! A small commit is a record in the log. When the log is full, the recent terms become a segment,
//! and the commit is a new manifest with an empty log. Files are removed only after that.

use std::io;
use std::sync::Arc;

use serde_bytes::Bytes;

use super::folder::{Folder, Name};
use super::load::{Loaded, Loader};
use super::lock::Lock;
use super::log::{Changes, LogId, LogWriter, Position};
use super::manifest::{Manifest, final_checksum};
use super::merge::{SegmentWriter, first_to_merge};
use super::options::KeptOptions;
use super::view::View;
use crate::builder::{Builder, Options};
use crate::dictionary::OpenOptions;
use crate::error::Result;

/// The log takes one change for this many terms of the lexicon, within the bounds below. It must
/// stay small beside the segments, since it is not compressed, and quick to replay.
const TERMS_PER_LOGGED_CHANGE: u64 = 32;
const LEAST_LOG_CHANGES: u64 = 1 << 12;
const MOST_LOG_CHANGES: u64 = 1 << 17;
const MOST_LOG_BYTES: u64 = 8 << 20;
/// What a recent term takes in memory beside its bytes, while it is sorted for a merge.
const BYTES_PER_RECENT_TERM: u64 = 64;

pub(super) struct Writer {
    folder: Folder,
    pub(super) options: Options,
    /// `None` until the first manifest is written.
    log: Option<LogWriter>,
    /// The files of the last manifest.
    committed_files: Vec<Name>,
    next_number: u64,
    /// The first ID that is not committed.
    committed_ids: u64,
    /// The removals that are not committed, for as long as the log could take them.
    removed: Vec<u64>,
    /// Whether there are changes that the log cannot hold.
    needs_manifest: bool,
    has_failed: bool,
    /// The last field, so that it is released last.
    lock: Lock,
}

impl Writer {
    /// Takes the lock, finishes what a dead writer left, and cleans up.
    pub(super) fn open(folder: &Folder) -> Result<(Self, Loaded)> {
        folder.make()?;
        let (lock, options) = (Lock::for_writer(folder)?, &OpenOptions::new());
        let loaded = Loader { folder, options }.recovered(&Loaded::default())?;
        let Loaded { view, position, .. } = &loaded;
        let mut writer = Self {
            folder: folder.clone(),
            options: loaded.options.into(),
            log: None,
            committed_files: files_of(view).chain(loaded.log.map(LogId::name)).collect(),
            next_number: 0,
            committed_ids: view.next_id(),
            removed: Vec::new(),
            needs_manifest: false,
            has_failed: true,
            lock,
        };
        if let Some(manifest) = &loaded.next_manifest {
            writer.prepare(manifest)?;
            folder.promote_next_manifest()?;
        }
        // The last writer may have died before it synced the manifest's name. Then it left the
        // files of the manifest before, unless there was none.
        let is_new = loaded
            .log
            .is_some_and(|log| log.number == 0 && log.start() == *position);
        if is_new || !writer.leftovers(view)?.is_empty() {
            folder.sync()?;
            writer.clean_up(view);
        }
        if let Some(id) = loaded.log {
            let log = writer.log.insert(LogWriter::open(folder, id, *position)?);
            if loaded.has_tail {
                log.recover(folder)?;
            }
            let numbers = folder.list()?.into_iter().filter_map(Name::number);
            writer.next_number = numbers.max().unwrap_or(0).saturating_add(1);
        } else {
            folder.sync_parent()?;
            writer.write_manifest(view)?;
        }
        writer.has_failed = false;
        Ok((writer, loaded))
    }

    /// Fails unless this handle may still write.
    fn check(&self) -> Result<()> {
        let reason = if self.lock.is_inherited() {
            "a forked process cannot write through its parent's lexicon; open it anew"
        } else if self.has_failed {
            "an earlier write failed; open the lexicon again, to go on from its last commit"
        } else {
            return Ok(());
        };
        Err(self.folder.refusal(io::ErrorKind::PermissionDenied, reason))
    }

    /// Runs `change`. If it fails, the view and the files may be out of step, so none may follow.
    pub(super) fn guard<T>(&mut self, change: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.check()?;
        self.has_failed = true;
        change(self).inspect(|_| self.has_failed = false)
    }

    pub(super) fn set_options(&mut self, options: Options) {
        self.needs_manifest |= KeptOptions::from(&options) != KeptOptions::from(&self.options);
        self.options = options;
    }

    /// Gives the next IDs to `terms`, which are all new.
    pub(super) fn add(&mut self, view: &mut View, terms: Builder) -> Result<()> {
        if terms.is_empty() {
            return Ok(());
        } else if self.fits_in_log(view, terms.len(), terms.terms().term_bytes()) {
            let mut terms = terms.terms().read(0..terms.len());
            while let Some((term, _)) = terms.next()? {
                Arc::make_mut(&mut view.recent).push(term);
            }
            if !self.is_log_full(view) {
                return Ok(());
            }
        } else {
            // It is written first, which frees its memory for a merge.
            let fresh = self.segment_writer().fresh(terms, view.next_id())?;
            if !view.recent.ids().is_empty() {
                self.merge(view, view.segments.len(), false)?;
            }
            *view = View::new(view.segments.iter().cloned().chain([fresh]).collect());
        }
        self.merge_due(view)?;
        self.clean_up(view);
        Ok(())
    }

    pub(super) fn remove(&mut self, view: &mut View, id: u64) {
        view.remove(id);
        self.needs_manifest |= self.is_log_full(view);
        if !self.needs_manifest {
            self.removed.push(id);
        }
    }

    pub(super) fn commit(&mut self, view: &mut View) -> Result<()> {
        if self.needs_manifest {
            self.merge_due(view)?;
            self.write_manifest(view)?;
            view.removals = 0;
        } else if let Some(log) = &mut self.log
            && (self.committed_ids < view.next_id() || !self.removed.is_empty())
        {
            log.append(&Changes {
                added: view
                    .recent
                    .since(self.committed_ids)
                    .map(Bytes::new)
                    .collect(),
                removed: std::mem::take(&mut self.removed),
            })?;
        }
        self.committed_ids = view.next_id();
        Ok(())
    }

    pub(super) fn compact(&mut self, view: &mut View) -> Result<()> {
        if view.next_id() > 0 {
            self.merge(view, 0, true)?;
        }
        self.commit(view)
    }

    /// Whether an empty log has room for so many changes, with so many bytes of terms.
    fn fits_in_log(&self, view: &View, changes: u64, bytes: u64) -> bool {
        let most =
            (view.len() / TERMS_PER_LOGGED_CHANGE).clamp(LEAST_LOG_CHANGES, MOST_LOG_CHANGES);
        let memory = 3 * bytes + BYTES_PER_RECENT_TERM * changes;
        changes <= most && bytes <= MOST_LOG_BYTES && memory <= self.options.memory as u64 / 8
    }

    fn is_log_full(&self, view: &View) -> bool {
        let added = view.next_id() - view.recent.ids().start;
        !self.fits_in_log(view, added + view.removals, view.recent.term_bytes())
    }

    /// Puts the recent terms in a segment, along with any segments that are due.
    fn merge_due(&mut self, view: &mut View) -> Result<()> {
        self.needs_manifest = true;
        match first_to_merge(view) {
            None if view.recent.ids().is_empty() => Ok(()),
            first => self.merge(view, first.unwrap_or(view.segments.len()), false),
        }
    }

    fn merge(&mut self, view: &mut View, first: usize, smallest: bool) -> Result<()> {
        let merged = self.segment_writer().merge(view, first, smallest)?;
        *view = View::new(
            view.segments[..first]
                .iter()
                .cloned()
                .chain([merged])
                .collect(),
        );
        self.needs_manifest = true;
        Ok(())
    }

    fn segment_writer(&mut self) -> SegmentWriter<'_> {
        SegmentWriter {
            number: self.take_number(),
            folder: &self.folder,
            options: &self.options,
        }
    }

    fn take_number(&mut self) -> u64 {
        let number = self.next_number;
        self.next_number = number.wrapping_add(1);
        number
    }

    /// Commits a view that has no recent terms.
    fn write_manifest(&mut self, view: &View) -> Result<()> {
        let (number, segments) = (self.take_number(), view.segments.iter());
        let manifest = Manifest {
            follows: self
                .log
                .as_ref()
                .map_or(Position::default(), LogWriter::end),
            log: number,
            options: KeptOptions::from(&self.options),
            segments: segments
                .map(|it| (it.files, (*it.removed).clone()))
                .collect(),
        };
        let manifest = manifest.to_bytes();
        let id = LogId {
            number,
            manifest_checksum: final_checksum(&manifest),
        };
        self.log = Some(LogWriter::create(&self.folder, id)?);
        // No one has seen it, so it is best that a failed commit leaves none.
        (self.prepare(&manifest)).inspect_err(|_| self.folder.try_to_remove(Name::NextManifest))?;
        self.folder.promote_next_manifest()?;
        self.folder.sync()?;

        self.committed_files = files_of(view).chain([id.name()]).collect();
        self.needs_manifest = false;
        self.removed.clear();
        self.clean_up(view);
        Ok(())
    }

    /// Makes the next manifest durable, with the names of the files that it needs.
    fn prepare(&self, manifest: &[u8]) -> Result<()> {
        let mut file = self.folder.edit(Name::NextManifest)?;
        file.write_at(0, manifest)?;
        file.truncate(manifest.len() as u64)?;
        file.sync()?;
        self.folder.sync()
    }

    /// The lexicon's files that neither the last commit nor `view` needs.
    fn leftovers(&self, view: &View) -> Result<Vec<Name>> {
        let mut names = self.folder.list()?;
        let needed = [Name::Lock, Name::Manifest]
            .into_iter()
            .chain(files_of(view));
        let needed = Vec::from_iter(needed.chain(self.committed_files.iter().copied()));
        names.retain(|name| !needed.contains(name));
        Ok(names)
    }

    fn clean_up(&self, view: &View) {
        for name in self.leftovers(view).unwrap_or_default() {
            self.folder.try_to_remove(name);
        }
    }
}

impl Drop for Writer {
    /// Removes the segments that were never committed.
    fn drop(&mut self) {
        if self.needs_manifest && self.check().is_ok() {
            self.clean_up(&View::default());
        }
    }
}

fn files_of(view: &View) -> impl Iterator<Item = Name> {
    view.segments.iter().flat_map(|it| it.files.names())
}
