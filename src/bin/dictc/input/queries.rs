//! Queries on standard input: raw bytes, less a byte-order mark and the line end.

use std::io::{BufRead, Read};

use anyhow::{Context, Result};
use dictc::MAX_TERM_LEN;
use encoding_rs::UTF_8;

use super::bytes::lookahead::Lookahead;
use super::text::encoding::{Charset, take_bom};

/// Hands over all the queries that have arrived, and only then waits for more.
///
/// A query too long to be a term may be cut short, though never to a term's length.
pub fn for_each_batch(
    source: impl Read,
    line_end: u8,
    mut answer: impl FnMut(&[&[u8]]) -> Result<()>,
) -> Result<()> {
    let mut source = Lookahead::new(source);
    if let Some(encoding) = take_bom(&mut source).filter(|&encoding| encoding != UTF_8) {
        source = Charset::Web(encoding).decode(source);
    }

    let mut unanswered = Vec::new();
    loop {
        let chunk = source.fill_buf().context("standard input")?;
        let chunk_len = chunk.len();
        if chunk_len == 0 && unanswered.is_empty() {
            return Ok(());
        }
        unanswered.extend_from_slice(if chunk_len == 0 {
            std::slice::from_ref(&line_end)
        } else {
            chunk
        });
        source.consume(chunk_len);

        let mut batch = Vec::new();
        let mut start = 0;
        for end in memchr::memchr_iter(line_end, &unanswered) {
            batch.push(match &unanswered[start..end] {
                [query @ .., b'\r'] if line_end == b'\n' => query,
                query => query,
            });
            start = end + 1;
        }
        answer(&batch)?;
        unanswered.drain(..start);
        // One byte more than a term and a carriage return.
        unanswered.truncate(MAX_TERM_LEN + 2);
    }
}
