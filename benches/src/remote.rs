//! Reading by byte ranges, against tantivy's sstable. Both read from memory and keep no pages.

use std::hint::black_box;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use anyhow::{Result, ensure};
use dictc::remote::{ReadRange, RemoteDictionary, RemoteOptions};
use dictc::{Builder, Layout};
use futures_util::FutureExt;
use tantivy_common::file_slice::{FileHandle, FileSlice};
use tantivy_common::{HasLen, OwnedBytes};
use tantivy_sstable::{Dictionary, VoidSSTable};

use crate::harness::{Figures, List, Race, heap};

type Sstable = Dictionary<VoidSSTable>;

#[derive(clap::Args)]
pub struct Args {
    /// Files with one term per line
    #[arg(required = true)]
    lists: Vec<PathBuf>,
    /// Rounds; each time is the best of them
    #[arg(short, long, default_value_t = 3)]
    rounds: u32,
    /// Lookups of each kind in a round
    #[arg(long, default_value_t = 2000)]
    queries: usize,
}

pub fn run(args: &Args) -> Result<()> {
    for path in &args.lists {
        if let Some(list) = List::read(path)? {
            println!("### {}\n\n{}", list.name, race_on(&list, args)?);
        }
    }
    Ok(())
}

/// A file that hands out copies of its bytes, and counts them.
#[derive(Debug, Default)]
struct Counted {
    file: Vec<u8>,
    requests: AtomicUsize,
    bytes: AtomicUsize,
}

impl Counted {
    fn new(file: Vec<u8>) -> Arc<Self> {
        Arc::new(Self {
            file,
            ..Self::default()
        })
    }

    fn copy(&self, range: Range<usize>) -> Vec<u8> {
        self.requests.fetch_add(1, Relaxed);
        self.bytes.fetch_add(range.len(), Relaxed);
        self.file[range].to_vec()
    }

    /// The requests and bytes since the last call.
    fn take(&self) -> [f64; 2] {
        [&self.requests, &self.bytes].map(|count| count.swap(0, Relaxed) as f64)
    }
}

impl ReadRange for Counted {
    async fn read(&self, bytes: Range<u64>) -> dictc::Result<Vec<u8>> {
        Ok(self.copy(bytes.start as usize..bytes.end as usize))
    }
}

impl HasLen for Counted {
    fn len(&self) -> usize {
        self.file.len()
    }
}

impl FileHandle for Counted {
    fn read_bytes(&self, range: Range<usize>) -> std::io::Result<OwnedBytes> {
        Ok(OwnedBytes::new(self.copy(range)))
    }
}

trait Contender {
    fn id(&self, term: &[u8]) -> Option<u64>;
    fn term(&self, id: u64) -> Option<Vec<u8>>;
    fn scan(&self, visit: &mut dyn FnMut(&[u8]));
}

fn now<T>(call: impl Future<Output = dictc::Result<T>>) -> T {
    let result = call.now_or_never().expect("memory never waits");
    result.expect("the file is whole")
}

impl Contender for RemoteDictionary {
    fn id(&self, term: &[u8]) -> Option<u64> {
        now(self.id(term))
    }

    fn term(&self, id: u64) -> Option<Vec<u8>> {
        now(self.term(id))
    }

    fn scan(&self, visit: &mut dyn FnMut(&[u8])) {
        now(async {
            let mut stream = self.stream(..);
            while let Some((_, term)) = stream.next().await? {
                visit(term);
            }
            Ok(())
        });
    }
}

impl Contender for Sstable {
    fn id(&self, term: &[u8]) -> Option<u64> {
        self.term_ord(term).expect("the table is whole")
    }

    fn term(&self, id: u64) -> Option<Vec<u8>> {
        let mut term = Vec::new();
        let found = self.ord_to_term(id, &mut term);
        found.expect("the table is whole").then_some(term)
    }

    fn scan(&self, visit: &mut dyn FnMut(&[u8])) {
        let mut stream = self.stream().expect("the table is whole");
        while stream.advance() {
            visit(stream.key());
        }
    }
}

fn race_on(list: &List, args: &Args) -> Result<String> {
    let terms = &list.terms.bytes;
    let (mut ours, mut theirs) = (Builder::new(Layout::Front), Sstable::builder(Vec::new())?);
    for term in terms {
        ours.insert(term)?;
        theirs.insert(term, &())?;
    }
    let files = [Counted::new(ours.finish()?), Counted::new(theirs.finish()?)];
    let options = RemoteOptions::new()
        .range(0..files[0].len() as u64)
        .cache(0);
    let (ours, our_heap) = heap::held_by(|| now(options.open(files[0].clone())));
    let (theirs, their_heap) = heap::held_by(|| Sstable::open(FileSlice::new(files[1].clone())));
    let contenders: [(_, &dyn Contender, _); 2] = [
        ("dictc", &ours, our_heap),
        ("sstable", &theirs?, their_heap),
    ];

    let mut rng = fastrand::Rng::with_seed(1);
    let ids = &Vec::from_iter((0..args.queries).map(|_| rng.usize(..terms.len())));
    let (mut figures, mut race) = (Figures::default(), Race::new());
    for ((name, contender, heap), file) in contenders.into_iter().zip(&files) {
        let mut record =
            |measure, value, unit| figures.record(&list.name, name, measure, value, unit);
        let [requests, bytes] = file.take();
        record("file", file.len() as f64 / 1e3, "kB");
        record("resident", heap as f64 / 1e3, "kB");
        record("opening", requests, "requests");
        record("opening fetches", bytes / 1e3, "kB");
        for &id in ids {
            let (found, spelled) = (contender.id(terms[id]), contender.term(id as u64));
            let is_right = found == Some(id as u64) && spelled.as_deref() == Some(terms[id]);
            ensure!(is_right, "{name} is wrong about term {id}");
        }
        let [requests, bytes] = file.take().map(|total| total / (2 * ids.len()) as f64);
        record("lookup", requests, "requests");
        record("lookup fetches", bytes, "B");
        let (mut rest, mut is_right) = (terms.iter().copied(), true);
        contender.scan(&mut |term| is_right &= rest.next() == Some(term));
        ensure!(is_right && rest.next().is_none(), "{name} scans wrongly");

        race.enter((name, "term → ID"), ids.len(), move || {
            (ids.iter()).for_each(|&id| _ = black_box(contender.id(terms[id])));
        });
        race.enter((name, "ID → term"), ids.len(), move || {
            (ids.iter()).for_each(|&id| _ = black_box(contender.term(id as u64)));
        });
        race.enter((name, "scan"), terms.len(), move || {
            contender.scan(&mut |term| _ = black_box(term));
        });
    }
    for ((name, measure), time) in race.run_briefly(args.rounds) {
        figures.record(&list.name, name, measure, time, "ns");
    }
    Ok(figures.markdown(&list.name))
}
