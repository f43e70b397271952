//! Assembling a file from its sections.

use std::io::{self, Write};

use serde::Serialize;
use xxhash_rust::xxh3::Xxh3;

use super::{CHECKSUM_LEN, Header, MAGIC, PRELUDE_LEN, TABLE_ENTRY_LEN, VERSION};

/// Sections of this size or more start on a cache line.
const ALIGNED_FROM: usize = 4096;
const CACHE_LINE: usize = 64;

/// The sections of a file being written.
#[derive(Default)]
pub(crate) struct Sections {
    names: Vec<String>,
    bodies: Vec<Vec<u8>>,
}

impl Sections {
    pub(crate) fn add(&mut self, name: impl Into<String>, bytes: Vec<u8>) {
        self.names.push(name.into());
        self.bodies.push(bytes);
    }

    /// Adds a section that holds `parameters` in postcard.
    pub(crate) fn add_parameters(&mut self, name: impl Into<String>, parameters: &impl Serialize) {
        self.add(name, to_postcard(parameters));
    }

    /// Writes the whole file, freeing each section as it goes, and returns its length.
    pub(crate) fn write(self, header: Header, out: &mut dyn Write) -> io::Result<u64> {
        let header = to_postcard(&(header, &self.names));
        let table_end = PRELUDE_LEN + header.len() + self.bodies.len() * TABLE_ENTRY_LEN;
        let (mut table, mut paddings, mut end) = (Vec::new(), Vec::new(), table_end);
        for body in &self.bodies {
            let start = end.next_multiple_of(if body.len() < ALIGNED_FROM {
                1
            } else {
                CACHE_LINE
            });
            table.extend([start, body.len()].map(|number| (number as u64).to_le_bytes()));
            paddings.push(start - end);
            end = start + body.len();
        }
        let file_len = (end + CHECKSUM_LEN) as u64;

        let mut checksum = Xxh3::new();
        let mut put = |bytes: &[u8]| {
            checksum.update(bytes);
            out.write_all(bytes)
        };
        put(&MAGIC)?;
        put(&VERSION.to_le_bytes())?;
        put(&(header.len() as u32).to_le_bytes())?;
        put(&file_len.to_le_bytes())?;
        put(&header)?;
        put(table.as_flattened())?;
        for (body, padding) in self.bodies.into_iter().zip(paddings) {
            put(&[0; CACHE_LINE][..padding])?;
            put(&body)?;
        }
        out.write_all(&checksum.digest().to_le_bytes())?;
        out.flush()?;
        Ok(file_len)
    }
}

fn to_postcard(value: &impl Serialize) -> Vec<u8> {
    postcard::to_allocvec(value).expect("plain data always serialises")
}
