//! Writing a [`Numbering`](super::Numbering), within a bound on memory.

use std::io::{self, BufReader, BufWriter, Read, Seek, Write};
use std::path::PathBuf;

use tempfile::SpooledTempFile;

use super::{Directory, MAX_RUNS, StoredOrder};
use crate::bits::{
    BitArray, Packed, PackedWriter, RankSelect, WaveletSymbol, WaveletWriter, bit_width,
};
use crate::error::{Error, Result};
use crate::format::to_postcard;
use crate::huffman::wavelet_symbols;

/// A lookup takes a step for each bit of its run's code. Past this mean, speed wants tables.
const QUICK_CODE_LEN: u64 = 8;
/// What a run adds to the tree's table and to the first places.
const BITS_PER_RUN: u64 = 300;

/// Takes the terms' IDs in the order of their ranks.
pub(in crate::lexicon) struct NumberingWriter {
    ids: BufWriter<SpooledTempFile>,
    len: u64,
    id_count: u64,
    last: Option<u64>,
    is_ascending: bool,
    memory: usize,
    temp_dir: PathBuf,
}

impl NumberingWriter {
    /// It holds a sixteenth of `memory` until it is finished, and then up to all of it.
    pub(in crate::lexicon) fn new(id_count: u64, memory: usize, temp_dir: PathBuf) -> Self {
        Self {
            ids: BufWriter::new(tempfile::spooled_tempfile_in(memory / 16, &temp_dir)),
            len: 0,
            id_count,
            last: None,
            is_ascending: true,
            memory,
            temp_dir,
        }
    }

    /// `id` must be below the count, and new.
    pub(in crate::lexicon) fn push(&mut self, id: u64) -> Result<()> {
        self.is_ascending &= self.last.replace(id) < Some(id);
        self.len += 1;
        (self.ids.write_all(&id.to_le_bytes())).map_err(Error::at(&self.temp_dir))
    }

    /// Whether any ID differs from its rank, or is unused.
    pub(in crate::lexicon) fn is_needed(&self) -> bool {
        !self.is_ascending || self.len < self.id_count
    }

    /// With `smallest`, size counts for more than the speed of lookups.
    pub(in crate::lexicon) fn finish(mut self, out: &mut dyn Write, smallest: bool) -> Result<()> {
        let mut parts = Parts {
            out,
            lens: Vec::new(),
        };
        let in_use = self.write_ids_in_use(&mut parts)?;
        let place_of = |id| {
            in_use
                .as_ref()
                .map_or(id, |(bits, file)| bits.rank1(file, id))
        };

        let order = if self.is_ascending {
            StoredOrder::ByRank
        } else if let Some(first_places) = self.runs()?
            && let Some(symbols) = self.symbols_if_they_pay(&first_places, smallest)
        {
            let mut tree = WaveletWriter::new(symbols);
            self.for_each_id(|_, id| {
                let place = place_of(id);
                tree.push(first_places.partition_point(|&first| first <= place) - 1);
                Ok(())
            })?;
            let (tree, tree_parts) = tree.finish();
            parts.add(&Packed::encode(&first_places))?;
            tree_parts.iter().try_for_each(|part| parts.add(part))?;
            let count = first_places.len() as u32;
            StoredOrder::Runs { count, tree }
        } else {
            let mut places = PackedWriter::new(parts.start(), self.len - 1)?;
            self.for_each_id(|_, id| places.push(place_of(id)))?;
            places.finish()?;
            let mut ranks = PackedWriter::new(parts.start(), self.len - 1)?;
            self.for_each_rank(|rank| ranks.push(rank))?;
            ranks.finish()?;
            StoredOrder::Tables
        };
        let part_lens = parts.lens;
        let directory = to_postcard(&Directory { order, part_lens });
        out.write_all(&directory)?;
        Ok(out.write_all(&[directory.len() as u8])?)
    }

    /// Unless all are in use, writes which are, and returns that with its bytes.
    fn write_ids_in_use(&mut self, parts: &mut Parts) -> Result<Option<(RankSelect, Vec<u8>)>> {
        if self.len == self.id_count {
            return Ok(None);
        }
        let mut bits = BitArray::new(self.id_count);
        self.for_each_id(|_, id| {
            bits.set(id, 1);
            Ok(())
        })?;
        let mut file = bits.finish();
        let (split, index) = (file.len(), RankSelect::encode_index(&file, self.id_count));
        parts.add(&file)?;
        parts.add(&index)?;
        file.extend(index);
        let bits = RankSelect::open(
            &file,
            [0..split, split..file.len()],
            self.id_count,
            self.len,
        );
        let bits = bits.ok_or_else(|| Error::damaged("two terms have the same ID"))?;
        Ok(Some((bits, file)))
    }

    /// The first place of each run of IDs whose ranks ascend, unless there are too many.
    fn runs(&mut self) -> Result<Option<Vec<u64>>> {
        let (mut first_places, mut place, mut last) = (Vec::new(), 0, u64::MAX);
        self.for_each_rank(|rank| {
            if rank < last && first_places.len() <= MAX_RUNS {
                first_places.push(place);
            }
            (place, last) = (place + 1, rank);
            Ok(())
        })?;
        if place < self.len {
            return Err(Error::damaged("two terms have the same ID"));
        }
        Ok(Some(first_places).filter(|runs| runs.len() <= MAX_RUNS))
    }

    /// The runs' Huffman codes, if a tree of them beats tables and can be built in memory.
    fn symbols_if_they_pay(
        &self,
        first_places: &[u64],
        smallest: bool,
    ) -> Option<Vec<WaveletSymbol>> {
        let ends = first_places[1..].iter().chain([&self.len]);
        let counts = Vec::from_iter(ends.zip(first_places).map(|(end, first)| end - first));
        let symbols = wavelet_symbols(&counts);
        let code_bits: u64 = symbols
            .iter()
            .map(|it| it.count * u64::from(it.code_len))
            .sum();
        // The index of the bits adds about a quarter.
        let tree_bits = code_bits + code_bits / 4 + BITS_PER_RUN * counts.len() as u64;
        let pays = tree_bits < 2 * self.len * u64::from(bit_width(self.len - 1))
            && tree_bits / 8 <= self.memory as u64 / 2
            && (smallest || code_bits <= QUICK_CODE_LEN * self.len);
        pays.then_some(symbols)
    }

    /// Visits each rank and its ID.
    fn for_each_id(&mut self, mut visit: impl FnMut(u64, u64) -> io::Result<()>) -> Result<()> {
        let at_temp_dir = Error::at(&self.temp_dir);
        self.ids.rewind().map_err(&at_temp_dir)?;
        let (mut ids, mut id) = (BufReader::new(self.ids.get_mut()), [0; 8]);
        for rank in 0..self.len {
            ids.read_exact(&mut id).map_err(&at_temp_dir)?;
            visit(rank, u64::from_le_bytes(id))?;
        }
        Ok(())
    }

    /// Visits the ranks in the order of their IDs, with a pass for as many as fit in memory.
    fn for_each_rank(&mut self, mut visit: impl FnMut(u64) -> io::Result<()>) -> Result<()> {
        let window = (self.memory / 16).clamp(1 << 12, 1 << 27);
        for start in (0..self.id_count).step_by(window) {
            let mut ranks = vec![u64::MAX; (self.id_count - start).min(window as u64) as usize];
            self.for_each_id(|rank, id| {
                if id.wrapping_sub(start) < ranks.len() as u64 {
                    ranks[(id - start) as usize] = rank;
                }
                Ok(())
            })?;
            (ranks.into_iter().filter(|&rank| rank != u64::MAX)).try_for_each(&mut visit)?;
        }
        Ok(())
    }
}

/// Counts the bytes of each part as they go out.
struct Parts<'a> {
    out: &'a mut dyn Write,
    lens: Vec<u64>,
}

impl Parts<'_> {
    fn start(&mut self) -> &mut Self {
        self.lens.push(0);
        self
    }

    fn add(&mut self, part: &[u8]) -> io::Result<()> {
        self.start().write_all(part)
    }
}

impl Write for Parts<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.out.write(bytes)?;
        if let Some(len) = self.lens.last_mut() {
            *len += written as u64;
        }
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
