//! The tables of ratios that lead the output.

use super::ratios::*;
use crate::harness::markdown_table;

/// A name for some of the lists that `scripts/corpora.sh` makes, and theirs. None stands for all.
type Kind = (&'static str, &'static [&'static str]);

const EVERY: Kind = ("all", &[]);
const WORDS: Kind = ("words", &["reference", "english", "polish", "chinese"]);
const RANDOM: Kind = ("random IDs", &["sha256", "uuid", "dna"]);
const LONG: Kind = (
    "long and mixed",
    &["urls", "paths", "files", "pool", "iris", "places", "tokens"],
);

/// The ratios whose geometric mean is shown, each over some lists.
const MEANS: &[(Ratio, Kind)] = &[
    (SIZE, WORDS),
    (SIZE, RANDOM),
    (SIZE, LONG),
    (ID, WORDS),
    (ID, RANDOM),
    (ID, LONG),
    (ID, EVERY),
    (ID_TO_MAP, WORDS),
    (TERM, WORDS),
    (TERM, RANDOM),
    (TERM, LONG),
    (TERM, EVERY),
    (MISS, EVERY),
    (OPEN, EVERY),
    (BUILD, EVERY),
    (HEAP, EVERY),
    (BATCH_ID, EVERY),
    (BATCH_TERM, EVERY),
    (PLAIN_SIZE, EVERY),
    (PLAIN_ID, EVERY),
    (PLAIN_TERM, EVERY),
    (LOUDS_SIZE, WORDS),
    (LOUDS_SIZE, LONG),
    (LOUDS_ID, WORDS),
    (LOUDS_ID, LONG),
    (LOUDS_TERM, WORDS),
    (LOUDS_TERM, LONG),
    (LOUDS_HEAP, EVERY),
    (HASH_BYTES, EVERY),
    (HASH_MISS, EVERY),
    (HASH_ID, EVERY),
];

/// The ratios that are shown for each list.
const COLUMNS: &[Ratio] = &[
    SIZE, ID, TERM, MISS, OPEN, BUILD, LOUDS_SIZE, LOUDS_ID, LOUDS_TERM, HASH_MISS, HASH_ID,
];

/// The ratios of each list, and then their means, as far as the run has figures for them.
pub fn markdown(outcomes: &[Outcome]) -> String {
    let tables = [("Ratios", by_list(outcomes)), ("Means", by_kind(outcomes))];
    let titled = |(title, table): (_, Option<_>)| Some(format!("### {title}\n\n{}\n", table?));
    tables.into_iter().filter_map(titled).collect()
}

fn by_list(outcomes: &[Outcome]) -> Option<String> {
    let is_known = |ratio: &&Ratio| outcomes.iter().any(|it| ratio.of(it).is_some());
    let columns: Vec<_> = COLUMNS.iter().filter(is_known).collect();
    let row = |outcome: &Outcome| {
        let ratios = columns.iter().map(|ratio| ratio.of(outcome));
        let cells = ratios.map(|ratio| ratio.map(|it| format!("{it:.2}")).unwrap_or_default());
        [outcome.list.into()].into_iter().chain(cells).collect()
    };
    let titles = columns.iter().map(|ratio| ratio.title());
    let header = ["list".into()].into_iter().chain(titles).collect();
    (!columns.is_empty()).then(|| markdown_table(header, outcomes.iter().map(row).collect()))
}

fn by_kind(outcomes: &[Outcome]) -> Option<String> {
    let row = |&(ratio, (kind, lists)): &(Ratio, Kind)| {
        let ratios: Vec<_> = outcomes
            .iter()
            .filter(|it| lists.is_empty() || lists.contains(&it.list))
            .filter_map(|it| Some((ratio.of(it)?, it.list)))
            .collect();
        let &(worst, worst_list) = ratios.iter().max_by(|a, b| a.0.total_cmp(&b.0))?;
        let mean = (ratios.iter().map(|it| it.0.ln()).sum::<f64>() / ratios.len() as f64).exp();
        Some(vec![
            ratio.title(),
            format!("{kind} ({})", ratios.len()),
            ratio.base(outcomes),
            format!("{mean:.2}"),
            format!("{worst:.2} {worst_list}"),
        ])
    };
    let rows: Vec<_> = MEANS.iter().filter_map(row).collect();
    let header = ["ratio", "lists", "against", "mean", "worst"];
    (!rows.is_empty()).then(|| markdown_table(header.map(String::from).into(), rows))
}
