//! Seeds are made at each start, so they always match today's file format.

use std::fs;
use std::path::Path;

/// Puts `samples` where cargo-fuzz keeps the target's corpus, before libFuzzer reads it.
pub fn write(target: &str, samples: Vec<Vec<u8>>) {
    let corpus = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("corpus")
        .join(target);
    fs::create_dir_all(&corpus).unwrap();
    for (index, sample) in samples.iter().enumerate() {
        fs::write(corpus.join(format!("seed-{index}")), sample).unwrap();
    }
}
