//! Each contender's times as a share of fst's.

use super::Measure;
use crate::harness::{Figures, markdown_table};

const BASELINE: &str = "fst";

/// A row for each measure and a column for each contender; `None` unless fst was in the race.
pub fn markdown(
    figures: &Figures,
    list: &str,
    contenders: &[String],
    measures: &[Measure],
) -> Option<String> {
    let others = || contenders.iter().filter(|&name| name != BASELINE);
    let row = |measure: String| {
        let baseline = figures.get(list, BASELINE, &measure)?;
        let ratio = |name: &String| {
            let time = figures.get(list, name, &measure)?;
            Some(format!("{:.2}", time / baseline))
        };
        let cells = [Some(measure.clone())]
            .into_iter()
            .chain(others().map(ratio));
        cells.collect()
    };
    let rows = Vec::from_iter(measures.iter().map(|it| it.name()).filter_map(row));
    let header = [format!("time, to {BASELINE}'s")].into_iter();
    (!rows.is_empty()).then(|| markdown_table(header.chain(others().cloned()).collect(), rows))
}
