//! What the fuzzer does with its bytes. The tests do the same, from a seed.
//!
//! The first byte says whether the rest is an archive or the tar stream in one. Either way the
//! checksums are repaired, so that the damage reaches the code behind them.

use std::fs;
use std::io::{self, Read};
use std::path::Component;

use dictc::archive::{Archive, EntryKind, PackOptions, Pattern, Unpacker};
use dictc::{Coding, Result};
use xxhash_rust::xxh3::xxh3_64_with_seed;

const PRELUDE: &[u8] = b"\x89DPACK\r\n\x01\x00";

/// A tar record of the given type, with no check of its name.
pub fn record(kind: u8, name: &str, target: &str, contents: &[u8]) -> Vec<u8> {
    let mut header = tar::Header::new_gnu();
    header.as_old_mut().name[..name.len()].copy_from_slice(name.as_bytes());
    header.as_old_mut().linkname[..target.len()].copy_from_slice(target.as_bytes());
    header.set_entry_type(tar::EntryType::new(kind));
    header.set_mode(0o755);
    header.set_size(contents.len() as u64);
    let mut record = [header.as_bytes(), contents].concat();
    record.resize(record.len().next_multiple_of(512), 0);
    record
}

/// An archive with `tar` in one stored block.
pub fn around(mut tar: Vec<u8>) -> Vec<u8> {
    for record in tar.as_chunks_mut::<512>().0 {
        if record[257..].starts_with(b"ustar") {
            let mut header = tar::Header::from_byte_slice(record).clone();
            header.set_cksum();
            *record = *header.as_bytes();
        }
    }
    let len = (tar.len() as u32).to_le_bytes();
    reseal([PRELUDE, &[0], &len, &len, &tar, &[0; 8], &[0; 17]].concat())
}

fn reseal(mut archive: Vec<u8>) -> Vec<u8> {
    let (mut start, mut checksum) = (PRELUDE.len(), 0);
    while let Some(len) = archive.get(start + 5..).and_then(<[u8]>::first_chunk) {
        let end = start + 9 + u32::from_le_bytes(*len) as usize;
        if end + 8 > archive.len() {
            break;
        }
        checksum = xxh3_64_with_seed(&archive[start..end], checksum);
        archive[end..end + 8].copy_from_slice(&checksum.to_le_bytes());
        start = end + 8;
    }
    archive
}

/// Valid inputs for [`check`], to start from.
pub fn samples() -> Vec<Vec<u8>> {
    let text = "the key to the keys, 床前明月光 and 举头望明月\r\n".repeat(20);
    let utf16: Vec<u8> = text
        .encode_utf16()
        .take(99)
        .flat_map(u16::to_le_bytes)
        .collect();
    let tar = [
        record(b'5', "d", "", b""),
        record(b'2', "d/l", "../..", b""),
        record(b'L', "", "", b"d/a long name\0"),
        record(b'P', "", "", &utf16),
        record(b'0', "d/m/f", "", b"k\0e\0y\0"),
        record(b'0', "d/m/g", "", b"key"),
    ];
    let packed = [Coding::Huffman, Coding::Multi].map(|coding| {
        let mut sample = vec![0];
        let packer = PackOptions::new()
            .coding(coding)
            .start(&mut sample)
            .unwrap();
        packer
            .add_stream("f", text.as_bytes())
            .unwrap()
            .finish()
            .unwrap();
        sample
    });
    let raw = [vec![1], tar.concat()].concat();
    packed.into_iter().chain([raw]).collect()
}

/// Runs every reader on `data`, and returns whether it was a valid archive.
pub fn check(data: &[u8]) -> bool {
    let bytes = match data {
        [mode, tar @ ..] if mode % 2 == 1 => around(tar.to_vec()),
        _ => reseal(data.get(1..).unwrap_or_default().to_vec()),
    };
    let open = || Archive::new(&bytes[..]);
    if let Ok(blocks) = open().and_then(Archive::blocks) {
        blocks.flatten().for_each(|block| drop(block.codes()));
    }

    let mut climbs = 0;
    let listed = open().and_then(|archive| {
        archive.for_each(|entry| {
            let mut parts = entry.path().components();
            assert!(parts.all(|part| matches!(part, Component::Normal(_))));
            if let EntryKind::Link(target) = entry.kind() {
                climbs += target.iter().filter(|&part| part == "..").count();
                climbs += if target.has_root() { DEPTH } else { 0 };
            }
            Ok(io::copy(&mut entry.take(100), &mut io::sink()).map(drop)?)
        })
    });
    let searched = open().and_then(|archive| {
        PATTERN.with(|pattern| {
            archive.grep(pattern, |found| {
                assert!(found.text().contains('k') && !found.text().contains('\n'));
                Ok(())
            })
        })
    });
    assert_eq!(listed.is_ok(), searched.is_ok());
    // Even if the unpacker followed these links, it would stay inside the temporary folder.
    if listed.is_ok() && climbs < DEPTH {
        let _ = unpack_deep_inside(open().unwrap());
    }
    listed.is_ok()
}

thread_local! {
    static PATTERN: Pattern = Pattern::wildcard("k?*y").unwrap();
}

const DEPTH: usize = 3;

/// Unpacks some folders down in a temporary one, and asserts that those above stay as they were.
pub fn unpack_deep_inside(archive: Archive) -> Result<()> {
    let root = tempfile::tempdir().unwrap();
    let target = root.path().join("in/".repeat(DEPTH));
    let unpacked = Unpacker::new(&target)?
        .extract(archive)
        .and_then(|it| it.commit(true));
    for above in target.ancestors().skip(1).take(DEPTH) {
        assert_eq!(fs::read_dir(above).unwrap().count(), 1);
    }
    unpacked
}
