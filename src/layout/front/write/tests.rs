//! Holds the worked example of `docs/how-it-works.md` true.

use crate::{Builder, Coding, Dictionary, Layout, Options};

const PAGE: &str = include_str!("../../../../docs/how-it-works.md");

/// The lines of the first block of text under a heading.
fn lines_under(heading: &str) -> impl Iterator<Item = &'static str> {
    let after_heading = PAGE.lines().skip_while(move |&line| line != heading);
    let block = after_heading.skip_while(|&line| line != "```text").skip(1);
    block.take_while(|&line| line != "```")
}

#[test]
fn the_worked_example_has_the_bytes_that_it_shows() {
    let rows = lines_under("### From terms to edits").skip(1);
    let terms = Vec::from_iter(rows.filter_map(|row| row.split_whitespace().nth(1)));
    assert_eq!(terms.len(), 10);
    let options = Options::new(Layout::Front).coding(Coding::Plain);
    let mut builder = Builder::with_options(options.block_size(4)).unwrap();
    terms.iter().for_each(|term| builder.insert(term).unwrap());
    let file = builder.finish().unwrap();

    // Two spaces part the bytes of a line from its remark.
    let shown = lines_under("### From edits to bytes")
        .flat_map(|line| line.split("  ").next().unwrap().split_whitespace())
        .map(|byte| u8::from_str_radix(byte, 16).unwrap());
    let shown = Vec::from_iter(shown);
    assert_eq!(shown.len(), 55);
    assert_eq!(file[12..][..shown.len()], shown);

    let dictionary = Dictionary::from_bytes(file).unwrap();
    assert_eq!(dictionary.id("automatic"), Some(6));
    assert_eq!(dictionary.term(9).unwrap(), b"autumnal");
}
