//! Texts to pack, and short ways to pack and read them.

use std::io::Read;

use dictc::archive::{Archive, PackOptions};
use dictc::{Coding, Result};

pub const CODINGS: [Coding; 3] = [Coding::Plain, Coding::Huffman, Coding::Multi];
pub const LATIN: (char, char) = ('a', 'z');
pub const CHINESE: (char, char) = ('一', '伀');

/// At least `len` bytes of lines, in words of these letters of which a few are common.
pub fn text((first, last): (char, char), len: usize) -> String {
    let mut rng = fastrand::Rng::with_seed(len as u64);
    let mut word = |_| {
        (0..rng.usize(2..7))
            .map(|_| rng.char(first..=last))
            .collect()
    };
    let words: Vec<String> = (0..300).map(&mut word).collect();
    let mut text = String::new();
    while text.len() < len {
        let rarest = rng.usize(..words.len());
        text += &words[rng.usize(..=rarest)];
        text.push(if rng.u8(..10) == 0 { '\n' } else { ' ' });
    }
    text
}

pub fn noise(len: usize) -> Vec<u8> {
    let mut bytes = vec![0; len];
    fastrand::Rng::with_seed(len as u64).fill(&mut bytes);
    bytes
}

pub fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

/// An archive of one file, called `file`.
pub fn pack_with(options: PackOptions, contents: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let packer = options.start(&mut bytes).unwrap();
    let summary = packer
        .add_stream("file", contents)
        .unwrap()
        .finish()
        .unwrap();
    assert_eq!(summary.unpacked_size(), contents.len() as u64);
    assert_eq!(summary.packed_size(), bytes.len() as u64);
    bytes
}

pub fn pack(coding: Coding, contents: &[u8]) -> Vec<u8> {
    pack_with(PackOptions::new().coding(coding), contents)
}

/// The contents of all the files, one after the other.
pub fn contents(archive: Result<Archive>) -> Result<Vec<u8>> {
    let mut all = Vec::new();
    archive?.for_each(|entry| Ok(entry.read_to_end(&mut all).map(drop)?))?;
    Ok(all)
}
