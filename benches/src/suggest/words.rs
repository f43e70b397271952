//! Words with weights, and what a user might type for them.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use fastrand::Rng;

/// Distinct words in byte order, each with its weight.
pub struct Words(pub Vec<(String, u64)>);

impl Words {
    /// Reads a word on each line, and its frequency if a space and a number follow.
    /// Without one it gets a random rank's weight under Zipf's law.
    pub fn read(path: &Path) -> Result<Words> {
        let name = path.display();
        let text = std::fs::read_to_string(path).with_context(|| format!("cannot read {name}"))?;
        let lines = text.trim_start_matches('\u{FEFF}').lines();
        let lines: Vec<_> = lines.filter(|line| !line.is_empty()).collect();
        ensure!(!lines.is_empty(), "{name} has no words");
        let count = lines.len() as u64;
        let mut ranks: Vec<u64> = (1..=count).collect();
        Rng::with_seed(1).shuffle(&mut ranks);

        let weigh = |(line, rank): (&str, u64)| {
            let mut fields = line.split(' ');
            match (fields.next(), fields.next().map(str::parse)) {
                (Some(word), Some(Ok(frequency))) => (word.to_owned(), frequency),
                _ => (line.to_owned(), 10 * count / rank),
            }
        };
        let words: BTreeMap<_, _> = lines.into_iter().zip(ranks).map(weigh).collect();
        Ok(Words(words.into_iter().collect()))
    }

    pub fn contains(&self, word: &str) -> bool {
        self.0
            .binary_search_by(|it| it.0.as_str().cmp(word))
            .is_ok()
    }

    /// A word drawn uniformly, so mostly a rare one.
    pub fn draw(&self, rng: &mut Rng) -> Vec<char> {
        self.0[rng.usize(..self.0.len())].0.chars().collect()
    }

    /// The first two or three characters of a word.
    pub fn draw_prefix(&self, rng: &mut Rng) -> Vec<char> {
        let mut word = self.draw(rng);
        word.truncate(rng.usize(2..=3));
        word
    }

    /// `text` with one character replaced, swapped, added or left out.
    pub fn mistype(&self, mut text: Vec<char>, rng: &mut Rng) -> Vec<char> {
        let other = self.draw(rng);
        let wrong = rng.choice(other).unwrap_or('x');
        let at = rng.usize(..text.len().max(1));
        match rng.u8(..4) {
            0 if at < text.len() => text[at] = wrong,
            1 if at > 0 => text.swap(at - 1, at),
            2 if text.len() > 2 => _ = text.remove(at),
            _ => text.insert(at, wrong),
        }
        text
    }
}

/// Reads what was typed and what was meant, which are the first two words of each line.
pub fn read_typed(path: &Path) -> Result<Vec<(String, String)>> {
    let name = path.display();
    let text = std::fs::read_to_string(path).with_context(|| format!("cannot read {name}"))?;
    let pair = |(number, line): (usize, &str)| {
        let mut words = line.split_whitespace().map(str::to_owned);
        let pair = words.next().zip(words.next());
        pair.with_context(|| format!("{name}, line {number}: expected two words"))
    };
    (1..).zip(text.lines()).map(pair).collect()
}
