//! The project's goals, as ratios to the best of the peers that each one names.

use super::measure::Measure::{self, BatchId, BatchTerm, Build, Heap, Id, Size, Term};
use crate::harness::{Figures, List, markdown_table, rounded};

/// A list whose mean term is longer than this has the limits for long keys.
const LONG_KEY: usize = 32;
/// Batches pay by overlapping cache misses, so their goal is for lists of at least this many terms.
const LARGE_LIST: usize = 2_000_000;

const ALL: &[&str] = &["fst", "lexindex", "rsmarisa", "fcsd", "sstable"];
const COMPACT: &[&str] = &["fst", "lexindex", "rsmarisa"];

/// Contender, measure, peers, and the highest ratio for word lists and for long keys.
const TARGETS: &[(&str, Measure, &[&str], [f64; 2])] = &[
    ("front", Size, ALL, [1.0, 1.1]),
    ("front", Id, COMPACT, [0.8, 0.8]),
    ("front", Term, COMPACT, [0.8, 0.8]),
    ("front", Build, &["lexindex"], [1.0, 2.0]),
    ("louds", Size, &["rsmarisa"], [1.0, 1.25]),
    ("louds", Id, &["rsmarisa"], [1.5, 1.5]),
    ("louds", Term, &["rsmarisa"], [1.5, 1.5]),
    ("front:plain:8", Size, &["fcsd"], [1.0, 1.0]),
    ("front:plain:8", Id, &["fcsd"], [1.0, 1.0]),
    ("front:plain:8", Term, &["fcsd"], [1.0, 1.0]),
];

/// A table of the targets that the run has figures for; `None` if it has none.
pub fn markdown(figures: &Figures, list: &List) -> Option<String> {
    let get =
        |contender: &str, measure: Measure| figures.get(&list.name, contender, &measure.name());
    let long_keys = list.size() > LONG_KEY * list.terms.len();
    let mut rows = Vec::new();
    let mut compare = |contender, measure: Measure, against: String, base: f64, limit: f64| {
        let Some(ratio) = get(contender, measure).map(|value| value / base) else {
            return;
        };
        rows.push(vec![
            format!("{contender} {}", measure.name()),
            against,
            format!("{ratio:.2}"),
            format!("{limit:.2}"),
            if ratio <= limit { "yes" } else { "NO" }.into(),
        ]);
    };

    for &(contender, measure, peers, limits) in TARGETS {
        let ran = |peer: &&'static str| Some((*peer, get(peer, measure)?));
        let results: Vec<_> = peers.iter().filter_map(ran).collect();
        if let Some(&(peer, best)) = results.iter().min_by(|a, b| a.1.total_cmp(&b.1)) {
            let against = match (results.len(), peers.len()) {
                (ran, all) if ran < all => format!("{peer} ({ran} of {all} peers ran)"),
                _ => peer.into(),
            };
            compare(
                contender,
                measure,
                against,
                best,
                limits[usize::from(long_keys)],
            );
        }
    }
    for (batch, single) in [(BatchId, Id), (BatchTerm, Term)] {
        if let Some(time) = get("front", single).filter(|_| list.terms.len() >= LARGE_LIST) {
            compare("front", batch, "single calls".into(), time, 0.5);
        }
    }
    for contender in ["front", "louds"] {
        if let Some(size) = get(contender, Size) {
            let budget = (size / 4.0).clamp(128.0 * 1024.0, 2048.0 * 1024.0);
            compare(
                contender,
                Heap,
                format!("{} B", rounded(budget)),
                budget,
                1.0,
            );
        }
    }

    let header = ["target", "against", "ratio", "at most", "met"];
    (!rows.is_empty()).then(|| markdown_table(header.map(String::from).into(), rows))
}
