//! Finding the terms that occur in a text, against a loop over rsmarisa and against daachorse.

use std::hint::black_box;
use std::path::PathBuf;

use anyhow::{Context, Result, anyhow, ensure};
use daachorse::DoubleArrayAhoCorasick;
use dictc::{Dictionary, OpenOptions};
use rsmarisa::{Agent, Keyset, Trie};

use crate::harness::{Figures, List, Race, heap};

#[derive(clap::Args)]
pub struct Args {
    /// A file with one term per line
    list: PathBuf,
    /// The text to scan
    text: PathBuf,
    /// Let matches start and end within words
    #[arg(long)]
    anywhere: bool,
    /// Scan at most this much of the text
    #[arg(long, value_name = "MB", default_value_t = 4)]
    limit: usize,
    /// Rounds; each figure is the best of them
    #[arg(short, long, default_value_t = 3)]
    rounds: u32,
}

/// The text, and where a match may start or end. The peers get those places for free.
struct Text {
    bytes: Vec<u8>,
    is_edge: Vec<bool>,
    /// The edges at a byte that some term starts with.
    starts: Vec<usize>,
}

impl Text {
    fn new(text: &str, list: &List, anywhere: bool) -> Self {
        let mut starts_term = [false; 256];
        (list.terms.bytes.iter()).for_each(|term| starts_term[usize::from(term[0])] = true);
        let (mut is_edge, mut is_after_word) = (vec![false; text.len()], false);
        for (at, c) in text.char_indices() {
            let is_word = regex_syntax::is_word_character(c);
            is_edge[at] = anywhere || !(is_word && is_after_word);
            is_after_word = is_word;
        }
        let bytes = text.as_bytes().to_vec();
        let may_start = |&at: &usize| is_edge[at] && starts_term[usize::from(bytes[at])];
        let starts = (0..bytes.len()).filter(may_start).collect();
        is_edge.push(true);
        Self {
            bytes,
            is_edge,
            starts,
        }
    }

    /// Counts the leftmost longest matches, given the longest at each start.
    fn count(&self, mut longest: impl FnMut(usize) -> Option<usize>) -> u64 {
        let (mut count, mut done) = (0, 0);
        for &start in &self.starts {
            if start >= done
                && let Some(end) = longest(start)
            {
                (count, done) = (count + 1, end);
            }
        }
        count
    }

    fn by_scanner(&self, dict: &Dictionary, anywhere: bool, fold: bool) -> (u64, dictc::Scanner) {
        let (mut scanner, mut count) = (dict.scanner().anywhere(anywhere).fold(fold), 0);
        scanner.scan(&self.bytes, |_| count += 1);
        (count, scanner)
    }

    fn by_prefixes(&self, dict: &Dictionary) -> u64 {
        self.count(|start| {
            let ends = (dict.prefixes_of(&self.bytes[start..])).map(|(_, it)| start + it.len());
            ends.filter(|&end| self.is_edge[end]).last()
        })
    }

    fn by_marisa(&self, trie: &Trie) -> u64 {
        let mut agent = Agent::new();
        self.count(|start| {
            agent.set_query_bytes(&self.bytes[start..]);
            let mut longest = None;
            while trie.common_prefix_search(&mut agent) {
                let end = start + agent.key().as_bytes().len();
                longest = Some(end).filter(|&end| self.is_edge[end]).or(longest);
            }
            longest
        })
    }

    /// Its own leftmost search knows no word boundaries, so it lists all matches.
    fn by_daachorse(&self, automaton: &DoubleArrayAhoCorasick<u32>) -> u64 {
        let mut ends = vec![0; self.bytes.len()];
        for found in automaton.find_overlapping_iter(&self.bytes) {
            if self.is_edge[found.end()] {
                ends[found.start()] = found.end() as u32;
            }
        }
        self.count(|start| Some(ends[start] as usize).filter(|&end| end > 0))
    }
}

pub fn run(args: &Args) -> Result<()> {
    let list = List::read(&args.list)?.context("there are no terms to look for")?;
    let bytes = std::fs::read(&args.text);
    let bytes = bytes.with_context(|| format!("cannot read {}", args.text.display()))?;
    let text = String::from_utf8_lossy(&bytes[..bytes.len().min(args.limit * 1_000_000)]);
    let (text, anywhere) = (Text::new(&text, &list, args.anywhere), args.anywhere);

    let dict = Dictionary::from_terms(&list.terms.bytes)?;
    let (mut keys, mut trie) = (Keyset::new(), Trie::new());
    (list.terms.bytes.iter()).try_for_each(|term| keys.push_back_bytes(term, 1.0))?;
    trie.build(&mut keys, 0);
    let automaton =
        DoubleArrayAhoCorasick::<u32>::new(&list.terms.bytes).map_err(|it| anyhow!("{it}"))?;

    let folder = tempfile::tempdir()?;
    let [ours, marisa, daachorse] =
        ["ours", "marisa", "daachorse"].map(|it| folder.path().join(it));
    let marisa = marisa.to_str().context("rsmarisa needs a UTF-8 path")?;
    dict.save(&ours)?;
    trie.save(marisa)?;
    std::fs::write(&daachorse, automaton.serialize())?;

    let ((matches, _), memo) = heap::held_by(|| text.by_scanner(&dict, anywhere, false));
    let (_, folded) = heap::held_by(|| text.by_scanner(&dict, anywhere, true));
    let (_, tables) = heap::held_by(|| Dictionary::open(&ours));
    let others = [
        text.by_prefixes(&dict),
        text.by_marisa(&trie),
        text.by_daachorse(&automaton),
    ];
    ensure!(
        others == [matches; 3],
        "{matches} matches, but the others have {others:?}"
    );

    let scans: [(_, &dyn Fn() -> u64); _] = [
        ("`scan`", &|| text.by_scanner(&dict, anywhere, false).0),
        ("`scan`, folding", &|| {
            text.by_scanner(&dict, anywhere, true).0
        }),
        ("`prefixes_of`", &|| text.by_prefixes(&dict)),
        ("rsmarisa", &|| text.by_marisa(&trie)),
        ("daachorse", &|| text.by_daachorse(&automaton)),
    ];
    let mut race = Race::new();
    for (name, scan) in scans {
        race.enter((name, "scan", "ns per byte"), text.bytes.len(), move || {
            black_box(scan());
        });
    }
    race.enter(("`scan`", "load", "µs"), 1000, || {
        drop(black_box(OpenOptions::new().checksum(false).open(&ours)));
    });
    race.enter(("rsmarisa", "load", "µs"), 1000, || {
        drop(black_box(Trie::new().mmap(marisa)))
    });
    race.enter(("daachorse", "load", "µs"), 1000, || {
        let bytes = std::fs::read(&daachorse).unwrap_or_default();
        drop(black_box(DoubleArrayAhoCorasick::<u32>::deserialize(
            &bytes,
        )));
    });

    let mut figures = Figures::default();
    for ((contender, measure, unit), time) in race.run(args.rounds) {
        figures.record(&list.name, contender, measure, time, unit);
    }
    let size = dict.as_bytes().len() + tables;
    for (contender, bytes) in [
        ("`scan`", size + memo),
        ("`scan`, folding", size + folded),
        ("`prefixes_of`", size),
        ("rsmarisa", trie.io_size()),
        ("daachorse", automaton.heap_bytes()),
    ] {
        figures.record(&list.name, contender, "memory", bytes as f64 / 1e6, "MB");
    }
    let title = format!(
        "{}: {matches} matches in {} bytes",
        list.name,
        text.bytes.len()
    );
    println!("### {title}\n\n{}", figures.markdown(&list.name));
    Ok(())
}
