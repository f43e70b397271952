//! Damage whose checksums are put right, which no call may panic or hang on. The fuzz target and
//! the seeded test both run this.

use std::ops::Range;
use std::sync::LazyLock;

use dictc::remote::RemoteDictionary;
use dictc::{Coding, Dictionary, Options, Result};
use futures_executor::block_on;

use crate::samples;
use crate::store::Store;

/// The bytes of one edit: the part, the place in it (2), and the bits to flip.
pub const EDIT_LEN: usize = 4;
const TRAILER_LEN: usize = 32;

struct Sample {
    deep: bool,
    file: Vec<u8>,
    terms: Vec<Vec<u8>>,
    /// Pages, nodes and the tail in the order of the file, each with the place of its checksum.
    parts: Vec<(Range<usize>, usize)>,
}

static SAMPLES: LazyLock<[Sample; 3]> = LazyLock::new(|| {
    [
        (Coding::Plain, false),
        (Coding::Multi, false),
        (Coding::Multi, true),
    ]
    .map(Sample::new)
});

fn checksum(bytes: &[u8]) -> [u8; 4] {
    (xxhash_rust::xxh3::xxh3_64(bytes) as u32).to_le_bytes()
}

impl Sample {
    fn new((coding, deep): (Coding, bool)) -> Self {
        let terms = samples::terms(400, 1);
        let file = samples::file(Options::default().coding(coding), &terms, deep);
        let store = Store::new(&file);
        block_on(async {
            let dict = store.open(usize::MAX).await.unwrap();
            store.requests();
            for id in 0..dict.len() {
                dict.term(id).await.unwrap();
                for column in dict.columns().take(4) {
                    column.values(&[id]).await.unwrap();
                }
            }
        });
        let parts = store.requests().into_iter();
        let mut parts = Vec::from_iter(parts.map(|it| it.start as usize..it.end as usize));
        parts.sort_by_key(|part| part.start);
        let trailer = file.len() - TRAILER_LEN;
        let tail_len = u32::from_le_bytes(*file[trailer + 4..].first_chunk().unwrap());
        parts.push(trailer - tail_len as usize..trailer);
        let with_place = |part: Range<usize>| {
            let sum = checksum(&file[part.clone()]);
            let offset = file[part.end..].windows(4).position(|it| it == sum);
            (part.clone(), part.end + offset.unwrap())
        };
        let parts = parts.into_iter().map(with_place).collect();
        Self {
            deep,
            file,
            terms,
            parts,
        }
    }
}

/// The first byte picks a sample, and the rest are edits. Asks for one in `stride` of the terms,
/// and returns whether no call failed.
pub fn check(input: &[u8], stride: usize) -> bool {
    let (pick, edits) = input.split_first().unwrap_or((&0, &[]));
    let sample = &SAMPLES[usize::from(*pick) % SAMPLES.len()];
    let mut file = sample.file.clone();
    for &[part, low, high, bits] in edits.as_chunks::<EDIT_LEN>().0 {
        // Half the edits go to the tail.
        let last = sample.parts.len() - 1;
        let (part, _) = &sample.parts[(usize::from(part) % (2 * last)).min(last)];
        file[part.start + usize::from(u16::from_le_bytes([low, high])) % part.len()] ^= bits;
    }
    for (part, place) in &sample.parts {
        let sum = checksum(&file[part.clone()]);
        file[*place..][..4].copy_from_slice(&sum);
    }
    if sample.deep {
        read_in_place(file.clone(), &sample.terms, stride);
    }
    block_on(async {
        match Store::new(&file).open(20_000).await {
            Ok(dict) => exercise(&dict, &sample.terms, usize::from(*pick) % stride, stride).await,
            Err(_) => false,
        }
    })
}

/// No other harness has a file large enough for nodes below the root.
fn read_in_place(mut file: Vec<u8>, terms: &[Vec<u8>], stride: usize) {
    let (body, sum) = file.split_last_chunk_mut().unwrap();
    *sum = xxhash_rust::xxh3::xxh3_64(body).to_le_bytes();
    let Ok(dict) = Dictionary::from_bytes(file) else {
        return;
    };
    let is_sound = dict.verify().is_ok();
    for (id, term) in (0..).zip(terms).step_by(stride.max(7)) {
        std::hint::black_box(dict.id(term));
        let found = dict.term(id).and_then(|term| dict.id(term));
        assert!(!is_sound || found == (id < dict.len()).then_some(id));
    }
}

async fn exercise(dict: &RemoteDictionary, terms: &[Vec<u8>], first: usize, stride: usize) -> bool {
    let last = [dict.len().wrapping_sub(1), dict.len(), u64::MAX];
    let ids = (first as u64..terms.len() as u64).step_by(stride.max(7));
    let ids = Vec::from_iter(ids.chain(last));
    let terms = Vec::from_iter(terms[first..].iter().step_by(stride));
    let mut is_whole = dict.ids(&terms).await.is_ok() & dict.terms(&ids).await.is_ok();
    for column in dict.columns().take(4) {
        is_whole &= column.values(&ids).await.is_ok();
    }
    for (prefix, reverse) in [("", false), ("", true), ("a7", false), ("d", true)] {
        is_whole &= scan(dict, prefix, reverse, 2000 / stride as u64)
            .await
            .is_ok();
    }
    is_whole
}

async fn scan(dict: &RemoteDictionary, prefix: &str, reverse: bool, steps: u64) -> Result<()> {
    let ids = dict.prefix(prefix).await?.ids();
    let steps = steps.min(ids.end - ids.start);
    let mut stream = match reverse {
        true => dict.stream(ids.end - steps..ids.end).rev(),
        false => dict.stream(ids.start..ids.start + steps),
    };
    for step in 0..steps {
        let expected = if reverse {
            ids.end - 1 - step
        } else {
            ids.start + step
        };
        assert_eq!(stream.next().await?.unwrap().0, expected);
    }
    Ok(())
}
