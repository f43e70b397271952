//! An ordinary dictionary that owns a range of a lexicon's IDs.

use std::ops::Range;
use std::sync::Arc;

use xxhash_rust::xxh3::xxh3_64;

use super::MAX_IDS;
use super::folder::{Folder, Name};
use super::manifest::{SegmentFiles, final_checksum};
use super::numbering::Numbering;
use super::removed::Removed;
use crate::dictionary::{Dictionary, OpenOptions};
use crate::error::{Error, Result};
use crate::format::Storage;

/// Its dictionary's own IDs are called ranks here. Clones share the files.
#[derive(Clone)]
pub(super) struct Segment {
    pub(super) dict: Dictionary,
    pub(super) ids: Range<u64>,
    /// `None` if a term's ID is the first plus its rank.
    pub(super) numbering: Option<Arc<Numbering>>,
    pub(super) removed: Arc<Removed>,
    /// The default, for one that is only in memory.
    pub(super) files: SegmentFiles,
}

impl Segment {
    /// Opens the files, and checks that they are the ones described.
    pub(super) fn open(
        folder: &Folder,
        files: SegmentFiles,
        first_id: u64,
        options: &OpenOptions,
    ) -> Result<Self> {
        let (terms, ids) = (Name::Terms(files.number), Name::Ids(files.number));
        let numbering = (files.ids_checksum.map(|_| folder.path_of(ids)))
            .map(|path| Storage::open(&path).map_err(Error::at(&path)))
            .transpose()?;
        if numbering.as_ref().map(|it| xxh3_64(it.bytes())) != files.ids_checksum {
            return Err(folder.damaged(ids, "it does not match its checksum"));
        }
        let dict = options.open(folder.path_of(terms));
        let dict = dict.map_err(|error| blame(error, folder, terms))?;
        if final_checksum(dict.as_bytes()) != files.terms_checksum {
            return Err(folder.damaged(terms, "it is not the file that the manifest names"));
        }
        let segment = Self::new(
            dict,
            first_id..first_id.saturating_add(files.id_count),
            numbering,
        );
        let unfit = || folder.damaged(Name::Manifest, format!("its IDs do not fit {terms}"));
        Ok(Self {
            files,
            ..segment.ok_or_else(unfit)?
        })
    }

    /// `None` unless the three fit together.
    pub(super) fn new(
        dict: Dictionary,
        ids: Range<u64>,
        numbering: Option<Storage>,
    ) -> Option<Self> {
        let id_count = Some(ids.end - ids.start).filter(|_| ids.end <= MAX_IDS)?;
        let numbering = match numbering {
            Some(storage) => Some(Arc::new(Numbering::open(storage, dict.len(), id_count)?)),
            None if dict.len() == id_count => None,
            None => return None,
        };
        Some(Self {
            dict,
            ids,
            numbering,
            removed: Arc::default(),
            files: SegmentFiles::default(),
        })
    }

    /// The number of terms that have not been removed.
    pub(super) fn len(&self) -> u64 {
        self.dict.len().saturating_sub(self.removed.len())
    }

    /// `None` if that term has been removed.
    #[inline]
    pub(super) fn id(&self, rank: u64) -> Option<u64> {
        if self.removed.contains(rank) {
            return None;
        }
        let offset = (self.numbering.as_ref()).map_or(Some(rank), |it| it.id(rank))?;
        (offset < self.ids.end - self.ids.start).then(|| self.ids.start + offset)
    }

    /// `None` if no term has `id`, which is one of this segment's.
    #[inline]
    pub(super) fn rank(&self, id: u64) -> Option<u64> {
        let offset = id - self.ids.start;
        let rank = (self.numbering.as_ref()).map_or(Some(offset), |it| it.rank(offset))?;
        (rank < self.dict.len() && !self.removed.contains(rank)).then_some(rank)
    }

    pub(super) fn verify(&self, folder: &Folder) -> Result<()> {
        let verified = self.dict.verify();
        verified.map_err(|error| blame(error, folder, Name::Terms(self.files.number)))?;
        if self.removed.count_in(0..self.dict.len()) < self.removed.len() {
            return Err(folder.damaged(Name::Manifest, "it removes a term that no segment has"));
        }
        let mut ranks = (0..self.dict.len()).filter(|&rank| !self.removed.contains(rank));
        let is_sound = ranks.all(|rank| self.id(rank).and_then(|id| self.rank(id)) == Some(rank))
            && self.ids.clone().filter_map(|id| self.rank(id)).count() as u64 == self.len();
        let unsound =
            || folder.damaged(Name::Ids(self.files.number), "terms and IDs do not pair up");
        is_sound.then_some(()).ok_or_else(unsound)
    }
}

/// Marks `id` as removed, if one of `segments` has a term for it.
pub(super) fn remove_from(segments: &mut [Segment], id: u64) {
    if let Some(segment) = segments.iter_mut().find(|it| it.ids.contains(&id))
        && let Some(rank) = segment.rank(id)
    {
        Arc::make_mut(&mut segment.removed).insert(rank);
    }
}

/// Makes a dictionary's error name its file.
fn blame(error: Error, folder: &Folder, name: Name) -> Error {
    match error {
        Error::File { .. } => error,
        Error::Damaged { reason } => folder.damaged(name, reason),
        other => folder.damaged(name, other),
    }
}
