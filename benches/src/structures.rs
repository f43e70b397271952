//! The bit structures that dictc reads in place, beside their counterparts in sucds.

use std::hint::black_box;

use anyhow::{Context, Result, ensure};
use fastrand::Rng;
use sucds::Serializable;
use sucds::bit_vectors::{DArray, Rank, Rank9Sel, Select};
use sucds::char_sequences::WaveletMatrix;
use sucds::int_vectors::CompactVector;
use sucds::mii_sequences::EliasFanoBuilder;

use crate::bits::{
    BitArray, Monotone, RankSelect, Wavelet, WaveletSymbol, WaveletWriter, dispatch,
};
use crate::harness::{Figures, Race};

const QUERIES: usize = 100_000;
/// The code lengths of 14 depths, about as in the trie of a long English word list.
const DEPTH_CODE_LENS: [u8; 14] = [2, 2, 3, 3, 4, 4, 4, 5, 6, 7, 8, 9, 10, 10];

#[derive(clap::Args)]
pub struct Args {
    /// The bits, numbers or depths in each structure
    #[arg(short, long, default_value_t = 1_000_000, value_parser = clap::value_parser!(u64).range(1000..))]
    items: u64,
    /// Rounds; each figure is the best of them
    #[arg(short, long, default_value_t = 7)]
    rounds: u32,
}

pub fn run(args: &Args) -> Result<()> {
    let mut trial = Trial {
        args,
        figures: Figures::default(),
        title: "",
    };
    trial.bit_vectors()?;
    trial.rising_lists()?;
    trial.depths()?;
    for title in trial.figures.distinct(|figure| &figure.list) {
        println!("### {title}\n\n{}", trial.figures.markdown(title));
    }
    Ok(())
}

struct Trial<'a> {
    args: &'a Args,
    figures: Figures,
    title: &'static str,
}

/// A contender's name, and its answers to some queries.
type Entry<'a> = (&'static str, Box<dyn Fn(&[u64]) -> u64 + 'a>);

impl Trial<'_> {
    fn bit_vectors(&mut self) -> Result<()> {
        let (len, mut rng) = (self.args.items, Rng::with_seed(1));
        let bits = Vec::from_iter((0..len).map(|_| rng.bool()));
        let ones = bits.iter().filter(|&&bit| bit).count() as u64;
        let mut array = BitArray::new(len);
        (0..)
            .zip(&bits)
            .for_each(|(at, &bit)| array.set(at, bit.into()));
        let bytes = array.finish();
        let index = RankSelect::encode_index(&bytes, len);
        let (file, ranges) = join([bytes, index]);
        let ours = RankSelect::open(&file, ranges, len, ones).context("it was just written")?;
        let rank9 = Rank9Sel::from_bits(bits.iter().copied())
            .select1_hints()
            .select0_hints();
        let darray = DArray::from_bits(bits.iter().copied())
            .enable_rank()
            .enable_select0();

        self.title = "Bit vectors";
        self.sizes([
            ("RankSelect", file.len()),
            ("Rank9Sel", rank9.size_in_bytes()),
            ("DArray", darray.size_in_bytes()),
        ]);
        self.race(
            "rank",
            len,
            [
                entry("RankSelect", |at| dispatch!(|_| ours.rank1(&file, at))),
                theirs("Rank9Sel", |at| rank9.rank1(at)),
                theirs("DArray", |at| darray.rank1(at)),
            ],
        )?;
        self.race(
            "select",
            ones,
            [
                entry("RankSelect", |rank| {
                    dispatch!(|cpu| ours.select(cpu, &file, true, rank))
                }),
                theirs("Rank9Sel", |rank| rank9.select1(rank)),
                theirs("DArray", |rank| darray.select1(rank)),
            ],
        )
    }

    /// The gaps are like those between the indexed labels of a trie.
    fn rising_lists(&mut self) -> Result<()> {
        let (len, mut rng, mut sum) = (self.args.items, Rng::with_seed(2), 0);
        let next = |_| {
            sum += rng.u64(32..128);
            sum
        };
        let values = Vec::from_iter((0..len).map(next));
        let (file, _) = join([Monotone::encode(values.iter().copied())]);
        let ours = Monotone::open(&file, 0, len).context("it was just written")?;
        let mut builder = EliasFanoBuilder::new(sum + 1, values.len())?;
        builder.extend(values)?;
        let elias_fano = builder.build();

        self.title = "Rising lists";
        self.sizes([
            ("Monotone", file.len()),
            ("EliasFano", elias_fano.size_in_bytes()),
        ]);
        self.race(
            "get",
            len,
            [
                entry("Monotone", |at| dispatch!(|_| ours.get(&file, at))),
                entry("EliasFano", |at| {
                    elias_fano.select(at as usize).unwrap_or(0)
                }),
            ],
        )
    }

    fn depths(&mut self) -> Result<()> {
        let (len, mut rng) = (self.args.items, Rng::with_seed(3));
        let mut symbols = depth_codes();
        let draw = |_| {
            let bits = rng.u32(..);
            symbols
                .iter()
                .position(|it| (bits ^ it.code).trailing_zeros() >= it.code_len.into())
        };
        let depths: Option<Vec<_>> = (0..len).map(draw).collect();
        let depths = depths.context("the code is not complete")?;
        depths.iter().for_each(|&depth| symbols[depth].count += 1);
        let starts = symbols
            .iter()
            .scan(0, |sum, it| Some(std::mem::replace(sum, *sum + it.count)));
        let starts = Vec::from_iter(starts);
        let mut sorted = depths.iter().map(|&depth| depth as u8).collect::<Vec<_>>();
        sorted.sort_unstable();

        let mut writer = WaveletWriter::new(symbols);
        depths.iter().for_each(|&depth| writer.push(depth));
        let (size, parts) = writer.finish();
        let (file, ranges) = join(parts);
        let ours = Wavelet::open(&file, ranges, size).context("it was just written")?;
        let sequence =
            CompactVector::from_slice(&Vec::from_iter(depths.iter().map(|&it| it as u64)));
        let matrix = WaveletMatrix::new(sequence, |bits| {
            Rank9Sel::new(bits).select1_hints().select0_hints()
        })?;

        self.title = "Depths";
        self.sizes([
            ("Wavelet", file.len()),
            ("WaveletMatrix", matrix.size_in_bytes()),
        ]);
        self.race(
            "ID to place",
            len,
            [
                entry("Wavelet", |id| dispatch!(|_| ours.sort(&file, id))),
                theirs("WaveletMatrix", |id| {
                    let depth = matrix.access(id)?;
                    Some(starts[depth as usize] as usize + matrix.rank(id, depth)?)
                }),
            ],
        )?;
        let depth = |place: u64| usize::from(sorted[place as usize]);
        self.race(
            "place to ID",
            len,
            [
                entry("Wavelet", |place| {
                    dispatch!(|cpu| ours.unsort(cpu, &file, depth(place), place))
                }),
                theirs("WaveletMatrix", |place| {
                    let depth = depth(place as u64);
                    matrix.select(place - starts[depth] as usize, depth as u64)
                }),
            ],
        )
    }

    fn sizes<const N: usize>(&mut self, sizes: [(&str, usize); N]) {
        for (name, bytes) in sizes {
            let bits = 800.0 * bytes as f64 / self.args.items as f64;
            self.figures
                .record(self.title, name, "100 items", bits.round(), "bits");
        }
    }

    /// Times random queries below `limit`, on whose answers all must agree.
    fn race<const N: usize>(
        &mut self,
        measure: &str,
        limit: u64,
        entries: [Entry; N],
    ) -> Result<()> {
        let mut rng = Rng::with_seed(4);
        let queries = Vec::from_iter((0..QUERIES).map(|_| rng.u64(..limit)));
        let (expected, mut race) = (entries[0].1(&queries), Race::new());
        for (name, answer) in &entries {
            ensure!(
                answer(&queries) == expected,
                "{name} disagrees on {measure}"
            );
            race.enter(name, QUERIES, || _ = black_box(answer(&queries)));
        }
        for (name, time) in race.run(self.args.rounds) {
            self.figures.record(self.title, name, measure, time, "ns");
        }
        Ok(())
    }
}

/// Gives a digest of the answers. Each query waits for the one before, as the steps through a trie do.
fn entry<'a>(name: &'static str, answer: impl Fn(u64) -> u64 + 'a) -> Entry<'a> {
    let answer_all = move |queries: &[u64]| {
        let zero = black_box(0);
        let step =
            |digest: u64, query: &u64| digest.rotate_left(1) ^ answer(query + (digest & zero));
        queries.iter().fold(0, step)
    };
    (name, Box::new(answer_all))
}

fn theirs<'a>(name: &'static str, answer: impl Fn(usize) -> Option<usize> + 'a) -> Entry<'a> {
    entry(name, move |query| {
        answer(query as usize).unwrap_or(0) as u64
    })
}

/// A prefix code with those lengths, whose bits come lowest first.
fn depth_codes() -> Vec<WaveletSymbol> {
    let mut next = 0u32;
    let symbol = |code_len| {
        let code = next.reverse_bits();
        next = next.wrapping_add(1u32 << (32 - code_len));
        WaveletSymbol {
            count: 0,
            code,
            code_len,
        }
    };
    DEPTH_CODE_LENS.map(symbol).into()
}

/// A file of these sections, and where each lies.
fn join<const N: usize>(sections: [Vec<u8>; N]) -> (Vec<u8>, [std::ops::Range<usize>; N]) {
    let mut file = Vec::new();
    let ranges = sections.map(|section| {
        file.extend(&section);
        file.len() - section.len()..file.len()
    });
    // In place of the checksum.
    file.extend([0; 8]);
    (file, ranges)
}
