//! Writing an infix index: choosing its shape on a sample, and then sending out part after part.

use std::ops::Range;

use super::grams::{Grams, MAX_GRAM_LEN};
use super::postings::{Lists, Postings};
use super::{LISTS, MAX_BUCKETS, MAX_RUNS, MIN_BUCKETS, PARTS, Shape};
use crate::error::Result;
use crate::format::Sections;
use crate::layout::spool::Spool;
use crate::threads::map_in_order;

/// The front-coded bytes of a part's terms. They bound its postings, and so the writer's memory.
const PART_BYTES: u64 = 512 << 10;
/// About what a thread holds while it makes a part.
const PART_MEMORY: usize = 8 * PART_BYTES as usize;
/// A sample is as large as a part, and comes from this many places.
const SAMPLE_PLACES: u64 = 16;

/// The lengths of run to choose from are these multiples of a step. Finding a run costs as much as
/// reading half a dozen terms, so shorter ones would gain little.
const RUN_FACTORS: [u32; 15] = [2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 24, 32, 48, 64, 128];
const MIN_STEP: u32 = 8;
/// The bytes of lists for each bucket, which itself takes about two.
const BYTES_PER_BUCKET: u64 = 24;
/// Grams are long enough that two of them are equal at most this often, going by their letters.
const COLLISION_RATE: f64 = 1.0 / 300.0;

/// Adds the index of `terms`, whose own sections must be all that `sections` has so far.
pub(crate) fn write(
    terms: &Spool,
    memory: usize,
    threads: usize,
    sections: &mut Sections,
) -> Result<()> {
    let shape = choose_shape(terms, sections.size())?;
    let most_terms = u64::from(MAX_RUNS) * u64::from(shape.run_len);
    let parts: Vec<_> = (terms.stretches(PART_BYTES, 1).into_iter())
        .flat_map(|ids| split(ids, most_terms))
        .collect();

    let (mut table, mut len) = (shape.encode(), 0);
    sections.stream(LISTS, false, |out| {
        let encode = |job| Ok((job, gather(terms, &parts[job..=job], shape)?.encode()));
        let threads = threads.min(memory / PART_MEMORY);
        map_in_order(threads, parts.len(), encode, |part: Result<_>| {
            let (job, bytes) = part?;
            len += bytes.len() as u64;
            table.extend([parts[job].end, len].map(u64::to_le_bytes).as_flattened());
            Ok(out.write_all(&bytes)?)
        })
    })?;
    sections.add(PARTS, table);
    Ok(())
}

fn split(ids: Range<u64>, most: u64) -> impl Iterator<Item = Range<u64>> {
    let starts = (0..(ids.end - ids.start).div_ceil(most)).map(move |n| ids.start + n * most);
    starts.map(move |start| start..ids.end.min(start + most))
}

/// The lists of the terms in `ranges`, as if they were one part.
fn gather(terms: &Spool, ranges: &[Range<u64>], shape: Shape) -> Result<Lists> {
    let mut postings = Postings::new(shape.grams, shape.run_len);
    for ids in ranges {
        let (mut reader, mut known) = (terms.read(ids.clone()), 0);
        while let Some((term, shared)) = reader.next()? {
            postings.add(term, shared.min(known));
            known = usize::MAX;
        }
    }
    Ok(postings.take_lists())
}

/// The shape with the shortest runs that keeps the index within its allowance.
fn choose_shape(terms: &Spool, terms_size: u64) -> Result<Shape> {
    let stretches = terms.stretches(PART_BYTES / SAMPLE_PLACES, 1);
    let (all, places) = (
        stretches.len() as u64,
        SAMPLE_PLACES.min(stretches.len() as u64),
    );
    let sample: Vec<_> = (0..places)
        .map(|place| stretches[((2 * place + 1) * all / (2 * places)) as usize].clone())
        .flat_map(|ids| split(ids, u64::from(MAX_RUNS)).next())
        .collect();
    let sample_size = terms_size / all.max(1) * places;

    // A run's first term is read whole, which must not dwarf the bytes that the terms do not share.
    let repetition = terms.term_bytes() / terms.suffix_bytes().max(1);
    let step = MIN_STEP.max((repetition / 8) as u32);
    let buckets = (sample_size / BYTES_PER_BUCKET).min(MAX_BUCKETS.into()) as u32;
    let mut shape = Shape {
        grams: Grams {
            len: gram_len(terms, &sample)?,
            buckets: buckets.max(MIN_BUCKETS),
        },
        run_len: step,
    };
    let lists = gather(terms, &sample, shape)?;
    let too_large = RUN_FACTORS.partition_point(|&factor| {
        let size = lists.with_longer_runs(factor).encode().len() as u64;
        100 * size > allowance(factor * step) * sample_size
    });
    shape.run_len *= RUN_FACTORS[too_large.min(RUN_FACTORS.len() - 1)];
    Ok(shape)
}

/// The size that an index may have, in percent of the terms'. Long runs make searches slow, so
/// more is spent on avoiding them.
fn allowance(run_len: u32) -> u64 {
    (90 + u64::from(run_len) / 4).min(140)
}

/// Three letters, or more where the alphabet is as small as that of DNA.
fn gram_len(terms: &Spool, sample: &[Range<u64>]) -> Result<u32> {
    let mut counts = [0.0; 256];
    for ids in sample {
        let mut reader = terms.read(ids.clone());
        while let Some((term, shared)) = reader.next()? {
            (term[shared..].iter()).for_each(|&byte| counts[usize::from(byte)] += 1.0);
        }
    }
    // The first bytes of longer characters tell the script, not the letter.
    let counts = &counts[..0xC0];
    let total: f64 = counts.iter().sum();
    let equal = counts.iter().map(|count| count * count).sum::<f64>() / (total * total);
    let (mut len, mut rate) = (3, equal * equal * equal);
    while rate > COLLISION_RATE && len < MAX_GRAM_LEN {
        (len, rate) = (len + 1, rate * equal);
    }
    Ok(len)
}
