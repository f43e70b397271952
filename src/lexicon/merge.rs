//! Writing segments, and choosing which to merge.

use xxhash_rust::xxh3::xxh3_64;

use super::folder::{Folder, Name};
use super::manifest::{SegmentFiles, final_checksum};
use super::numbering::NumberingWriter;
use super::search::LexiconStream;
use super::segment::Segment;
use super::view::View;
use crate::builder::{Builder, Options};
use crate::dictionary::OpenOptions;
use crate::error::{Error, Result};
use crate::format::Storage;

/// A segment is merged with the newer ones once they make it this many times larger. So a term is
/// rewritten once for each fourfold growth, and there are at most three segments of a size.
const GROWTH: u64 = 4;

/// The oldest segment to merge with all that is newer, if any is due.
pub(super) fn first_to_merge(view: &View) -> Option<usize> {
    let mut newer = view.len();
    view.segments.iter().position(|segment| {
        newer -= segment.len();
        newer >= (GROWTH - 1) * segment.len().max(1) || segment.removed.len() > segment.len()
    })
}

/// Writes the files of one segment.
pub(super) struct SegmentWriter<'a> {
    pub(super) folder: &'a Folder,
    pub(super) options: &'a Options,
    pub(super) number: u64,
}

impl SegmentWriter<'_> {
    /// Merges the segments from `first` on with the recent terms, and drops the removed ones.
    pub(super) fn merge(&self, view: &View, first: usize, smallest: bool) -> Result<Segment> {
        let inputs = view.all_segments().split_off(first);
        let first_id = inputs.first().map_or(view.next_id(), |it| it.ids.start);
        let id_count = view.next_id() - first_id;
        let Options {
            memory, temp_dir, ..
        } = self.options;
        let mut builder = Builder::with_options(segment_options(self.options, first_id))?;
        let mut numbering = NumberingWriter::new(id_count, *memory, temp_dir.clone());

        let expected: u64 = inputs.iter().map(|input| input.len()).sum();
        let mut terms = LexiconStream::new(inputs, |dict| dict.stream(..));
        while let Some((id, term)) = terms.next() {
            builder.insert(term)?;
            numbering.push(id - first_id)?;
        }
        if builder.len() != expected {
            return Err(self
                .folder
                .damaged(Name::Manifest, "its segments have lost terms"));
        }
        let mut files = self.write_terms(builder)?;
        files.id_count = id_count;
        if numbering.is_needed() {
            let name = Name::Ids(self.number);
            self.folder
                .write(name, |out| numbering.finish(out, smallest))?;
            files.ids_checksum = Some(xxh3_64(self.map(name)?.bytes()));
        }
        self.open(files, first_id)
    }

    /// Writes terms whose IDs go by rank.
    pub(super) fn fresh(&self, terms: Builder, first_id: u64) -> Result<Segment> {
        self.open(self.write_terms(terms)?, first_id)
    }

    fn write_terms(&self, terms: Builder) -> Result<SegmentFiles> {
        let (name, id_count) = (Name::Terms(self.number), terms.len());
        self.folder
            .write(name, |out| terms.write_to(out).map(drop))?;
        Ok(SegmentFiles {
            number: self.number,
            id_count,
            terms_checksum: final_checksum(self.map(name)?.bytes()),
            ids_checksum: None,
        })
    }

    fn map(&self, name: Name) -> Result<Storage> {
        let path = self.folder.path_of(name);
        Storage::open(&path).map_err(Error::at(&path))
    }

    fn open(&self, files: SegmentFiles, first_id: u64) -> Result<Segment> {
        Segment::open(self.folder, files, first_id, &OpenOptions::new())
    }
}

/// Most lookups in a later segment are misses, which the hash index turns away.
pub(super) fn segment_options(options: &Options, first_id: u64) -> Options {
    match first_id {
        0 => options.clone(),
        _ => options.clone().hash_index(true),
    }
}
