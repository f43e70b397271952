//! The results of a run, as Markdown for people and as tab-separated values for programs.

use std::fmt::Write;
use std::path::Path;

use anyhow::{Context, Result};

const TSV_HEADER: &str = "list\tcontender\tmeasure\tvalue\tunit";

pub struct Figure {
    pub list: String,
    pub contender: String,
    pub measure: String,
    pub value: f64,
    pub unit: String,
}

#[derive(Default)]
pub struct Figures(Vec<Figure>);

impl Figures {
    pub fn record(&mut self, list: &str, contender: &str, measure: &str, value: f64, unit: &str) {
        self.0.push(Figure {
            list: list.into(),
            contender: contender.into(),
            measure: measure.into(),
            value,
            unit: unit.into(),
        });
    }

    pub fn get(&self, list: &str, contender: &str, measure: &str) -> Option<f64> {
        self.0
            .iter()
            .find(|it| it.list == list && it.contender == contender && it.measure == measure)
            .map(|figure| figure.value)
    }

    /// The values that one field takes, in order of first appearance.
    pub fn distinct(&self, field: impl Fn(&Figure) -> &str) -> Vec<&str> {
        first_of_each(self.0.iter().map(field))
    }

    /// One list's table: a row per contender and a column per measure.
    pub fn markdown(&self, list: &str) -> String {
        let figures = || self.0.iter().filter(|figure| figure.list == list);
        let measures = first_of_each(figures().map(|it| (&it.measure, &it.unit)));
        let mut header = vec![String::new()];
        header.extend(
            measures
                .iter()
                .map(|(name, unit)| format!("{name}, {unit}")),
        );

        let row = |contender: &String| {
            let values = measures.iter().map(|it| self.get(list, contender, it.0));
            let cells = values.map(|value| value.map(rounded).unwrap_or_default());
            [contender.clone()].into_iter().chain(cells).collect()
        };
        let contenders = first_of_each(figures().map(|figure| &figure.contender));
        markdown_table(header, contenders.into_iter().map(row).collect())
    }

    pub fn write_tsv(&self, path: &Path) -> Result<()> {
        let mut text = format!("{TSV_HEADER}\n");
        for it in &self.0 {
            let key = format!("{}\t{}\t{}", it.list, it.contender, it.measure);
            writeln!(text, "{key}\t{:.2}\t{}", it.value, it.unit)?;
        }
        std::fs::write(path, text).with_context(|| format!("cannot write {}", path.display()))
    }

    pub fn read_tsv(path: &Path) -> Result<Figures> {
        let name = path.display();
        let text = std::fs::read_to_string(path).with_context(|| format!("cannot read {name}"))?;
        let mut figures = Figures::default();
        for (number, line) in (1..).zip(text.lines()).filter(|it| it.1 != TSV_HEADER) {
            let malformed = || format!("{name}, line {number}: expected {TSV_HEADER:?}");
            let fields: Vec<_> = line.split('\t').collect();
            let [list, contender, measure, value, unit] =
                fields.try_into().ok().with_context(malformed)?;
            let value = value.parse().with_context(malformed)?;
            figures.record(list, contender, measure, value, unit);
        }
        Ok(figures)
    }
}

fn first_of_each<T: PartialEq>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut distinct = Vec::new();
    for item in items {
        if !distinct.contains(&item) {
            distinct.push(item);
        }
    }
    distinct
}

/// A whole number with commas between thousands; a small fraction keeps one decimal.
pub fn rounded(value: f64) -> String {
    if value < 100.0 && value.fract() != 0.0 {
        return format!("{value:.1}");
    }
    let mut digits = format!("{value:.0}");
    for position in (1..digits.len().saturating_sub(2)).rev().step_by(3) {
        digits.insert(position, ',');
    }
    digits
}

/// A table that also reads well unrendered: names on the left, the other columns aligned right.
pub fn markdown_table(header: Vec<String>, rows: Vec<Vec<String>>) -> String {
    let width = |column: usize| {
        let cells = rows.iter().chain([&header]).map(|row| &row[column]);
        cells.map(|cell| cell.chars().count()).fold(3, usize::max)
    };
    let widths: Vec<_> = (0..header.len()).map(width).collect();
    let rule = |(column, &width)| match column {
        0 => "-".repeat(width),
        _ => "-".repeat(width - 1) + ":",
    };
    let rules = widths.iter().enumerate().map(rule).collect();

    let mut table = String::new();
    for row in [header, rules].into_iter().chain(rows) {
        for (column, (cell, width)) in row.iter().zip(&widths).enumerate() {
            table += &match column {
                0 => format!("| {cell:<width$} |"),
                _ => format!(" {cell:>width$} |"),
            };
        }
        table.push('\n');
    }
    table
}
