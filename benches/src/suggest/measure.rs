//! What the contenders are asked.

use anyhow::Result;
use dictc::{FuzzyOptions, Suggester};
use fastrand::Rng;

use super::Answer;
use super::words::Words;

pub struct Measure {
    pub name: &'static str,
    pub is_completion: bool,
    pub distance: u32,
    pub n: usize,
    query: fn(&Words, &mut Rng) -> Vec<char>,
}

const COMPLETE: Measure = Measure {
    name: "complete",
    is_completion: true,
    distance: 1,
    n: 10,
    query: Words::draw_prefix,
};
pub const SUGGEST: Measure = Measure {
    name: "best 5",
    is_completion: false,
    distance: 2,
    n: 5,
    query: |words, rng| words.mistype(words.draw(rng), rng),
};
pub const MEASURES: [Measure; 5] = [
    COMPLETE,
    Measure {
        name: "complete a typo",
        query: |words, rng| words.mistype(words.draw_prefix(rng), rng),
        ..COMPLETE
    },
    SUGGEST,
    Measure {
        name: "best 5 in 1 edit",
        distance: 1,
        ..SUGGEST
    },
    Measure {
        name: "best word",
        n: 1,
        ..SUGGEST
    },
];

impl Measure {
    /// Corrections are asked for what was `typed`, evenly spread, unless that is nothing.
    pub fn queries(&self, words: &Words, typed: &[(String, String)], count: usize) -> Vec<String> {
        if self.is_completion || typed.is_empty() {
            let mut rng = Rng::with_seed(2);
            let draw = |_| String::from_iter((self.query)(words, &mut rng));
            return (0..count).map(draw).collect();
        }
        let spread = typed.iter().step_by(typed.len().div_ceil(count.max(1)));
        spread.map(|(query, _)| query.clone()).collect()
    }

    pub fn ask(&self, suggester: Suggester, query: &str) -> Result<Answer> {
        let suggester = suggester.distance(self.distance);
        let best = match self.is_completion {
            true => suggester.complete(query, self.n)?,
            false => suggester.suggest(query, self.n)?,
        };
        Ok(best.into_iter().map(|it| it.term).collect())
    }

    pub fn fuzzy(&self) -> FuzzyOptions {
        let options = FuzzyOptions::new(self.distance).transpositions(true);
        options.prefix(self.is_completion)
    }
}
