//! The goals for searching, as ratios.

use super::Measure::{
    self, Fuzzy1, Fuzzy2, Merge, NarrowPrefix, Regex, RegexSuffix, Scan, WidePrefix,
};
use super::columns::{OFFSETS, PREFIX_SCAN, RISING_BUDGET, SIZE, TOP_TEN, WEIGHTS};
use crate::harness::{Figures, List, markdown_table};

const BOTH: &[&str] = &["front", "louds"];
const DEFAULT: &[&str] = &["front"];
const AUTOMATA: &[Measure] = &[Fuzzy1, Fuzzy2, Regex, RegexSuffix];

/// Measures, the layouts of which the better counts, and the highest ratio to fst.
const TARGETS: &[(&[Measure], &[&str], f64)] = &[
    (&[Scan], DEFAULT, 0.5),
    (&[WidePrefix, NarrowPrefix], BOTH, 1.0),
    (AUTOMATA, BOTH, 2.0),
    (AUTOMATA, DEFAULT, 3.0),
    (&[Merge], DEFAULT, 1.0),
];

/// Completion gains on a scan with the number of matches, so its goal is for lists of this size.
const LARGE_LIST: usize = 2_000_000;

/// A table of the targets that the run has figures for.
pub fn markdown(figures: &Figures, list: &List) -> String {
    let (is_large, list) = (list.terms.len() >= LARGE_LIST, &list.name);
    let mut rows = Vec::new();
    let mut compare = |target: String, against: &str, pair: Option<(f64, f64)>, limit: f64| {
        if let Some(ratio) = pair.map(|(ours, theirs)| ours / theirs) {
            let met = if ratio <= limit { "yes" } else { "NO" };
            rows.push(vec![
                target,
                against.into(),
                format!("{ratio:.3}"),
                format!("{limit:.2}"),
                met.into(),
            ]);
        }
    };
    for &(measures, layouts, limit) in TARGETS {
        for measure in measures.iter().map(|measure| measure.name()) {
            let time = |contender: &&str| figures.get(list, contender, &measure);
            let best = layouts.iter().filter_map(time).min_by(f64::total_cmp);
            compare(
                format!("{} {measure}", layouts.join(" or ")),
                "fst",
                best.zip(time(&"fst")),
                limit,
            );
        }
    }
    let of = |column, measure| figures.get(&format!("{list} columns"), column, measure);
    let scan = of(WEIGHTS, PREFIX_SCAN).filter(|_| is_large);
    compare(
        TOP_TEN.into(),
        PREFIX_SCAN,
        of(WEIGHTS, TOP_TEN).zip(scan),
        0.02,
    );
    compare(
        "rising column".into(),
        RISING_BUDGET,
        of(OFFSETS, SIZE).zip(of(OFFSETS, RISING_BUDGET)),
        1.0,
    );
    markdown_table(
        ["target", "against", "ratio", "at most", "met"]
            .map(String::from)
            .into(),
        rows,
    )
}
