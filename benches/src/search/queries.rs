//! Queries made from random terms of a list, so that they suit any list.

use anyhow::Result;
use dictc::{Fuzzy, Regex};
use fastrand::Rng;

use super::Measure;
use crate::harness::Terms;

/// Prefixes are drawn until they have this many terms under them.
const TERMS_UNDER_PREFIXES: usize = 500_000;

/// Automata are built here, so that nobody is timed on that and all run the same ones.
pub enum Query {
    Prefix(Vec<u8>),
    Fuzzy(Fuzzy),
    Regex(Box<Regex>),
}

/// The queries for a measure. A list that is not UTF-8 is only scanned.
pub fn choose(measure: Measure, terms: &Terms) -> Result<Vec<Query>> {
    if measure == Measure::Scan {
        return Ok(vec![Query::Prefix(Vec::new())]);
    }
    let Some(text) = &terms.text else {
        return Ok(Vec::new());
    };
    let mut rng = Rng::with_seed(measure as u64);
    let samples = std::iter::repeat_with(|| text[rng.usize(..text.len())]);
    let fuzzy = |distance| move |term| Ok(Query::Fuzzy(Fuzzy::new(term, distance)?));
    let regex = |pattern: String| Ok(Query::Regex(Box::new(Regex::new(&pattern)?)));
    match measure {
        Measure::WidePrefix => Ok(prefixes(text, samples, |len| len.div_ceil(3))),
        Measure::NarrowPrefix => Ok(prefixes(text, samples, |len| (3 * len).div_ceil(4))),
        Measure::Fuzzy1 => samples.take(100).map(fuzzy(1)).collect(),
        Measure::Fuzzy2 => samples.take(30).map(fuzzy(2)).collect(),
        Measure::Regex => samples
            .take(20)
            .flat_map(selective_patterns)
            .map(regex)
            .collect(),
        Measure::RegexSuffix => samples
            .take(1)
            .map(|term| regex(format!(".*{}", ending(term))))
            .collect(),
        Measure::Scan | Measure::Merge | Measure::Columns => Ok(Vec::new()),
    }
}

fn prefixes<'a>(
    text: &[&str],
    samples: impl Iterator<Item = &'a str>,
    cut: fn(usize) -> usize,
) -> Vec<Query> {
    let (mut queries, mut matches) = (Vec::new(), 0);
    for term in samples.take(10_000) {
        let prefix: String = term.chars().take(cut(term.chars().count())).collect();
        let start = text.partition_point(|&term| term < prefix.as_str());
        matches += text[start..].partition_point(|term| term.starts_with(&prefix));
        queries.push(Query::Prefix(prefix.into_bytes()));
        if matches >= TERMS_UNDER_PREFIXES {
            break;
        }
    }
    queries
}

/// For `automatic`: `auto.*tic`, `..tomatic` and `a.t.m.t.c`.
fn selective_patterns(term: &str) -> [String; 3] {
    let masked = |is_masked: fn(usize) -> bool| {
        let chars = term.chars().enumerate();
        chars
            .map(|(at, c)| {
                if is_masked(at) {
                    ".".into()
                } else {
                    literal(c)
                }
            })
            .collect()
    };
    let half: String = term
        .chars()
        .take(term.chars().count() / 2)
        .map(literal)
        .collect();
    [
        format!("{half}.*{}", ending(term)),
        masked(|at| at < 2),
        masked(|at| at % 2 == 1),
    ]
}

/// A pattern for the last three characters.
fn ending(term: &str) -> String {
    term.chars()
        .skip(term.chars().count().saturating_sub(3))
        .map(literal)
        .collect()
}

fn literal(c: char) -> String {
    format!("\\x{{{:x}}}", u32::from(c))
}
