//! The project's goals, and the tables that lead the output.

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

/// The highest geometric mean of a ratio over some lists, and the highest for any one of them.
const GOALS: &[(Ratio, Kind, f64, f64)] = &[
    (SIZE, WORDS, 0.93, 1.0),
    (SIZE, RANDOM, 0.92, 1.0),
    (SIZE, LONG, 0.9, 1.0),
    (ID, WORDS, 0.65, 0.8),
    (ID, RANDOM, 0.5, 0.7),
    (ID, LONG, 0.75, 1.0),
    (TERM, WORDS, 0.5, 0.65),
    (TERM, RANDOM, 0.5, 0.7),
    (TERM, LONG, 0.65, 0.85),
    (MISS, EVERY, 1.0, 1.25),
    (OPEN, EVERY, 12.0, 40.0),
    (BUILD, EVERY, 1.0, 2.0),
    (HEAP, EVERY, 1.0, 1.0),
    (BATCH_ID, EVERY, 0.5, 0.5),
    (BATCH_TERM, EVERY, 0.5, 0.5),
    (PLAIN_SIZE, EVERY, 1.0, 1.0),
    (PLAIN_ID, EVERY, 1.0, 1.0),
    (PLAIN_TERM, EVERY, 1.0, 1.0),
    (LOUDS_SIZE, WORDS, 0.94, 1.0),
    (LOUDS_SIZE, LONG, 1.25, 1.25),
    (LOUDS_ID, WORDS, 1.0, 1.25),
    (LOUDS_ID, LONG, 1.5, 1.5),
    (LOUDS_TERM, WORDS, 1.0, 1.25),
    (LOUDS_TERM, LONG, 1.5, 1.5),
    (LOUDS_HEAP, EVERY, 1.0, 1.0),
    (HASH_BYTES, WORDS, 4.5, 4.5),
    (HASH_MISS, EVERY, 0.25, 0.4),
    (HASH_ID, WORDS, 1.0, 1.5),
];

/// The ratios that are shown for each list.
const COLUMNS: &[Ratio] = &[
    SIZE, ID, TERM, MISS, OPEN, BUILD, LOUDS_SIZE, LOUDS_ID, LOUDS_TERM, HASH_MISS, HASH_ID,
];

/// The ratios of each list, and then the goals, as far as the run has figures for them.
pub fn markdown(outcomes: &[Outcome]) -> String {
    let tables = [("Ratios", by_list(outcomes)), ("Goals", by_goal(outcomes))];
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

fn by_goal(outcomes: &[Outcome]) -> Option<String> {
    let row = |&(ratio, (kind, lists), mean_limit, worst_limit): &(Ratio, Kind, f64, f64)| {
        let judged: Vec<_> = outcomes
            .iter()
            .filter(|it| lists.is_empty() || lists.contains(&it.list))
            .filter_map(|it| Some((ratio.of(it)?, it.list)))
            .collect();
        let &(worst, worst_list) = judged.iter().max_by(|a, b| a.0.total_cmp(&b.0))?;
        let mean = (judged.iter().map(|it| it.0.ln()).sum::<f64>() / judged.len() as f64).exp();
        let is_met = mean <= mean_limit && worst <= worst_limit;
        Some(vec![
            ratio.title(),
            format!("{kind} ({})", judged.len()),
            ratio.base(outcomes),
            format!("{mean:.2}"),
            format!("{worst:.2} {worst_list}"),
            format!("{mean_limit} ({worst_limit})"),
            if is_met { "yes" } else { "NO" }.into(),
        ])
    };
    let rows: Vec<_> = GOALS.iter().filter_map(row).collect();
    let header = ["ratio", "lists", "against", "mean", "worst", "goal", "met"];
    (!rows.is_empty()).then(|| markdown_table(header.map(String::from).into(), rows))
}
