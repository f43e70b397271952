//! Made-up kinds of key that are hard on a front-coded dictionary, as one table.

use std::hint::black_box;
use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use dictc::{Dictionary, Options};
use fastrand::Rng;

use super::contender::{Contender, Load};
use super::peers::lexindex::{self, Lexindex};
use super::peers::rsmarisa::{self, Marisa};
use super::{ours, queries};
use crate::harness::{List, Race, Terms, markdown_table, rounded};

const KEYS: usize = 50_000;
const HEX: &[u8] = b"0123456789abcdef";
const BASE_64: &[u8] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

#[derive(clap::Args)]
pub struct Args {
    /// A list of words, for the sets that have text
    words: PathBuf,

    /// Rounds of lookups; each figure is the best
    #[arg(long, default_value_t = 3)]
    rounds: u32,
}

pub fn run(args: &Args) -> Result<()> {
    let words = List::read(&args.words)?.context("the sets need words")?;
    let mut maker = Maker {
        rng: Rng::with_seed(1),
        words: &words.terms.bytes,
    };
    let mut rows = Vec::new();
    for (name, mut keys) in maker.sets() {
        keys.sort_unstable();
        keys.dedup();
        rows.push(row(name, &Terms::new(&keys), args.rounds)?);
    }
    let header = [
        "Set",
        "Bytes",
        "Smallest other",
        "Size",
        "Term → ID",
        "Build",
    ];
    print!("{}", markdown_table(header.map(Into::into).into(), rows));
    Ok(())
}

/// Size is to the least of the peers and the raw terms, lookups to the faster peer, and building to lexindex.
fn row(name: &str, terms: &Terms, rounds: u32) -> Result<Vec<String>> {
    let timed = |build: &dyn Fn() -> Result<Vec<u8>>| {
        let start = Instant::now();
        build().map(|bytes| (bytes, start.elapsed().as_secs_f64()))
    };
    let (ours, our_time) = timed(&|| ours::build(&Options::default(), terms))?;
    let marisa = rsmarisa::build(terms)?;
    let lexindex = (terms.text.as_ref()).map(|_| timed(&|| lexindex::build(terms)));
    let lexindex = lexindex.transpose()?;

    let raw: usize = terms.bytes.iter().map(|term| term.len()).sum();
    let (hits, _) = queries::hits(terms, (20_000_000 * terms.len() / raw).min(20_000));
    let (folder, mut race) = (tempfile::tempdir()?, Race::new());
    let path = folder.path().join(name);
    enter::<Dictionary>(&mut race, &path, &ours, &hits)?;
    enter::<Marisa>(&mut race, &path, &marisa, &hits)?;
    let mut least = (marisa.len(), "rsmarisa").min((raw, "raw"));
    if let Some((bytes, _)) = &lexindex {
        enter::<Lexindex<false>>(&mut race, &path, bytes, &hits)?;
        least = least.min((bytes.len(), "lexindex"));
    }
    let times = race.run_briefly(rounds);
    let fastest = times[1..].iter().map(|it| it.1).fold(f64::MAX, f64::min);

    Ok(vec![
        name.into(),
        rounded(ours.len() as f64),
        format!("{} {}", rounded(least.0 as f64), least.1),
        format!("{:.2}", ours.len() as f64 / least.0 as f64),
        format!("{:.2}", times[0].1 / fastest),
        lexindex.map_or_else(String::new, |(_, time)| format!("{:.2}", our_time / time)),
    ])
}

/// Opens a file, checks that each query leads to an ID and back, and enters its lookups in the race.
fn enter<'a, C: Contender>(
    race: &mut Race<'a, ()>,
    path: &Path,
    bytes: &[u8],
    hits: &'a Terms,
) -> Result<()> {
    std::fs::write(path, bytes)?;
    let contender = C::open(path, Load::Memory)?;
    let (mut ids, mut terms) = (Vec::new(), Vec::new());
    contender.ids(hits, |id| ids.extend(id));
    contender.terms(&ids, |term| terms.push(term.to_vec()));
    ensure!(
        terms == hits.bytes,
        "{} answers wrongly",
        std::any::type_name::<C>()
    );
    race.enter((), hits.len(), move || {
        contender.ids(hits, |id| _ = black_box(id))
    });
    Ok(())
}

type Key = Vec<u8>;

struct Maker<'a> {
    rng: Rng,
    words: &'a [&'a [u8]],
}

impl Maker<'_> {
    fn sets(&mut self) -> [(&'static str, Vec<Key>); 9] {
        let padded = |word: &&[u8]| [word, &[b' '; 255][word.len().min(255)..]].concat();
        let paths = self.many(KEYS / 100, |it| it.text(100, b'/'));
        let levels = |path: &Key| {
            let ends = (0..=path.len()).filter(|&at| path.get(at).is_none_or(|&byte| byte == b'/'));
            Vec::from_iter(ends.map(|end| path[..end].to_vec()))
        };
        let parts = |job: &Key| {
            let name = |part| {
                format!(
                    "table/part-{part:05}-{}.c000.snappy.parquet",
                    job.escape_ascii()
                )
            };
            Vec::from_iter((0..200).map(name).map(String::into_bytes))
        };
        let (jobs, nodes) = (self.many(2500, Self::uuid), self.many(5000, Self::uuid));
        let agents = self.many(300, |it| it.text(20, b' '));
        let address = |it: &mut Self| {
            std::net::Ipv4Addr::from(it.rng.u32(..))
                .to_string()
                .into_bytes()
        };
        [
            ("hex", self.many(KEYS, |it| it.digits(HEX, 2, 8..41))),
            ("base64", self.many(KEYS, |it| it.digits(BASE_64, 4, 3..31))),
            (
                "u64",
                self.many(KEYS, |it| it.rng.u64(..).to_be_bytes().into()),
            ),
            (
                "documents",
                self.many(60, |it| {
                    it.text(9000, b' ').into_iter().take(65_000).collect()
                }),
            ),
            ("padded", self.words.iter().take(KEYS).map(padded).collect()),
            ("deep", paths.iter().flat_map(levels).collect()),
            ("parts", jobs.iter().flat_map(parts).collect()),
            (
                "edges",
                self.many(KEYS, |it| {
                    [it.one_of(&nodes), it.one_of(&nodes)].join(&b'|')
                }),
            ),
            (
                "agents",
                self.many(KEYS, |it| [address(it), it.one_of(&agents)].join(&b'|')),
            ),
        ]
    }

    fn many(&mut self, count: usize, make: impl Fn(&mut Self) -> Key) -> Vec<Key> {
        (0..count).map(|_| make(self)).collect()
    }

    fn one_of(&mut self, pool: &[Key]) -> Key {
        pool[self.rng.usize(..pool.len())].clone()
    }

    /// Random digits, in a number of `units` of `unit_len` each.
    fn digits(&mut self, alphabet: &[u8], unit_len: usize, units: std::ops::Range<usize>) -> Key {
        let len = unit_len * self.rng.usize(units);
        (0..len)
            .map(|_| alphabet[self.rng.usize(..alphabet.len())])
            .collect()
    }

    fn uuid(&mut self) -> Key {
        [8, 4, 4, 4, 12]
            .map(|len| self.digits(HEX, len, 1..2))
            .join(&b'-')
    }

    fn text(&mut self, words: usize, between: u8) -> Key {
        let word = |_| self.words[self.rng.usize(..self.words.len())];
        Vec::from_iter((0..words).map(word)).join(&between)
    }
}
