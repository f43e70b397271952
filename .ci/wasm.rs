//! What `.ci/wasm` runs.

use dictc::{Coding, Dictionary, Layout, Options, Sorter};

fn main() -> dictc::Result<()> {
    let mut terms: Vec<String> = (0..5000).map(|number| format!("term {number}")).collect();
    for layout in [Layout::Front, Layout::Louds] {
        for coding in [Coding::Plain, Coding::Huffman, Coding::Multi] {
            let mut sorter = Sorter::new(Options::new(layout).coding(coding))?;
            terms
                .iter()
                .rev()
                .try_for_each(|term| sorter.insert(term))?;
            let dict = Dictionary::from_bytes(sorter.finish()?)?;
            terms.sort();
            assert!(
                (0..)
                    .zip(&terms)
                    .all(|(id, term)| dict.id(term) == Some(id))
            );
        }
    }
    Ok(())
}
