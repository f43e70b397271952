//! The ratios that are reported, each from the figures of one list in one run.

use super::measure::Measure::{self, BatchId, BatchTerm, Build, Heap, Id, Miss, Open, Size, Term};
use crate::harness::Figures;

const ALL: &[&str] = &["fst", "lexindex", "rsmarisa", "fcsd", "sstable"];
const COMPACT: &[&str] = &["fst", "lexindex", "rsmarisa"];
/// Batches pay by overlapping cache misses, so they are compared on lists of at least this many terms.
const LARGE_LIST: usize = 2_000_000;

/// What a run found on one list.
pub struct Outcome<'a> {
    pub figures: &'a Figures,
    pub list: &'a str,
    pub terms: usize,
}

impl Outcome<'_> {
    fn get(&self, contender: &str, measure: Measure) -> Option<f64> {
        self.figures.get(self.list, contender, &measure.name())
    }
}

/// A contender's figure, and what to set it against.
#[derive(Clone, Copy)]
pub struct Ratio(&'static str, Measure, Base);

#[derive(Clone, Copy)]
enum Base {
    /// The best of these peers.
    Peers(&'static [&'static str]),
    /// The contender's own time for single calls.
    Singles(Measure),
    /// The same measure of another of dictc's files.
    Ours(&'static str),
    /// A quarter of the contender's file, but from 128 KiB to 2 MiB.
    HeapBudget,
    /// Not a ratio: the bytes per term beyond those of this contender.
    BytesOver(&'static str),
}

use Base::{BytesOver, HeapBudget, Ours, Peers, Singles};

pub const SIZE: Ratio = Ratio("front", Size, Peers(ALL));
pub const ID: Ratio = Ratio("front", Id, Peers(COMPACT));
pub const ID_TO_MAP: Ratio = Ratio("front", Id, Peers(&["hashbrown"]));
pub const TERM: Ratio = Ratio("front", Term, Peers(COMPACT));
pub const MISS: Ratio = Ratio("front", Miss, Peers(COMPACT));
pub const OPEN: Ratio = Ratio("front", Open, Peers(&["fst"]));
pub const BUILD: Ratio = Ratio("front", Build, Peers(&["lexindex"]));
pub const HEAP: Ratio = Ratio("front", Heap, HeapBudget);
pub const BATCH_ID: Ratio = Ratio("front", BatchId, Singles(Id));
pub const BATCH_TERM: Ratio = Ratio("front", BatchTerm, Singles(Term));
pub const PLAIN_SIZE: Ratio = Ratio("front:plain:8", Size, Peers(&["fcsd"]));
pub const PLAIN_ID: Ratio = Ratio("front:plain:8", Id, Peers(&["fcsd"]));
pub const PLAIN_TERM: Ratio = Ratio("front:plain:8", Term, Peers(&["fcsd"]));
pub const LOUDS_SIZE: Ratio = Ratio("louds", Size, Peers(&["rsmarisa"]));
pub const LOUDS_ID: Ratio = Ratio("louds", Id, Peers(&["rsmarisa"]));
pub const LOUDS_TERM: Ratio = Ratio("louds", Term, Peers(&["rsmarisa"]));
pub const LOUDS_HEAP: Ratio = Ratio("louds", Heap, HeapBudget);
pub const HASH_BYTES: Ratio = Ratio("front:hash", Size, BytesOver("front"));
pub const HASH_MISS: Ratio = Ratio("front:hash", Miss, Peers(COMPACT));
pub const HASH_ID: Ratio = Ratio("front:hash", Id, Ours("front"));

impl Ratio {
    /// `None` unless the run has the figures.
    pub fn of(self, outcome: &Outcome) -> Option<f64> {
        let Ratio(contender, measure, base) = self;
        let ours = outcome.get(contender, measure)?;
        Some(match base {
            Peers(peers) => {
                let theirs = peers.iter().filter_map(|peer| outcome.get(peer, measure));
                ours / theirs.reduce(f64::min)?
            }
            Ours(other) => ours / outcome.get(other, measure)?,
            Singles(_) if outcome.terms < LARGE_LIST => return None,
            Singles(single) => ours / outcome.get(contender, single)?,
            HeapBudget => {
                ours / (outcome.get(contender, Size)? / 4.0).clamp(131_072.0, 2_097_152.0)
            }
            BytesOver(other) => (ours - outcome.get(other, Size)?) / outcome.terms as f64,
        })
    }

    pub fn title(self) -> String {
        format!("{} {}", self.0, self.1.name())
    }

    /// What it is set against. Peers that did not run are left out, so that they are not claimed.
    pub fn base(self, outcomes: &[Outcome]) -> String {
        let ran = |peer: &&str| outcomes.iter().any(|it| it.get(peer, self.1).is_some());
        match self.2 {
            Peers(peers) => Vec::from_iter(peers.iter().copied().filter(ran)).join(", "),
            Ours(other) => other.into(),
            Singles(_) => "single calls".into(),
            HeapBudget => "a quarter of the file".into(),
            BytesOver(other) => format!("bytes per term over {other}"),
        }
    }
}
