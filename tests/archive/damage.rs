//! Archives that are damaged, cut short or made to escape.

use std::fs;

use dictc::archive::{Archive, Unpacker};
use dictc::{Coding, Error};

use crate::harness::{self, around, record, unpack_deep_inside};
use crate::support::*;

#[test]
fn every_changed_bit_and_every_cut_is_an_error() {
    for coding in CODINGS {
        let packed = pack(coding, "the keys of the key ".repeat(20).as_bytes());
        for at in 0..packed.len() {
            let mut changed = packed.clone();
            changed[at] ^= 1 << (at % 8);
            assert!(contents(Archive::new(&changed[..])).is_err(), "byte {at}");
            let cut = contents(Archive::new(&packed[..at]));
            assert!(
                matches!(cut, Err(Error::Truncated { .. } | Error::NotAnArchive)),
                "{cut:?}"
            );
        }
    }
}

#[test]
fn errors_name_the_cause() {
    let packed = pack(Coding::Plain, &noise(600_000));
    let message = |bytes: &[u8]| contents(Archive::new(bytes)).unwrap_err().to_string();
    assert!(message(b"some other file").contains("not a dictc archive"));
    assert!(message(&[&packed[..8], &[9], &packed[9..]].concat()).contains("version 9"));
    assert!(message(&[&packed[..], b"x"].concat()).contains("more bytes follow"));

    let frame_len = 17 + (256 << 10);
    let without_second = [&packed[..10 + frame_len], &packed[10 + 2 * frame_len..]].concat();
    assert!(message(&without_second).contains("block 2, at byte 262171"));
}

#[test]
fn a_late_fault_leaves_the_folder_as_it_was() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("file"), "old").unwrap();
    let packed = pack(Coding::Plain, &noise(600_000));
    let cut = Archive::new(&packed[..packed.len() - 1]).unwrap();
    assert!(Unpacker::new(&folder).unwrap().extract(cut).is_err());
    assert_eq!(fs::read(folder.path().join("file")).unwrap(), b"old");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[cfg(unix)]
#[test]
fn no_entry_leaves_the_folder() {
    let outside = tempfile::tempdir().unwrap();
    let absolute = outside.path().to_str().unwrap();
    let file = |name: &str| record(b'0', name, "", b"escaped");
    let link = |target| record(b'2', "link", target, b"");
    let streams = [
        file("../escaped"),
        file("a/../../escaped"),
        file(&format!("{absolute}/escaped")),
        [record(b'L', "", "", b"../escaped\0"), file("harmless")].concat(),
        [link("../.."), file("link/escaped")].concat(),
        [link(absolute), file("link/a/escaped")].concat(),
        [link(absolute), record(b'5', "link", "", b"")].concat(),
    ];
    let unpack = |tar| unpack_deep_inside(Archive::new(&around(tar)[..]).unwrap());
    for tar in streams {
        assert!(matches!(unpack(tar), Err(Error::UnsafeEntry { .. })));
    }
    assert!(unpack([link(&format!("{absolute}/escaped")), file("link")].concat()).is_err());
    assert_eq!(fs::read_dir(&outside).unwrap().count(), 0);
}

#[test]
fn a_faulty_tar_stream_is_damage() {
    let streams = [
        record(b'0', "cut", "", &[1; 600])[..700].to_vec(),
        record(b'P', "no last piece", "", b"x"),
        record(b'L', "", "", b"no entry\0"),
        [
            record(b'L', "", "", &[b'x'; 70_000]),
            record(b'0', "", "", b""),
        ]
        .concat(),
        record(b'1', "hard link", "other", b""),
        vec![b'x'; 512],
    ];
    for tar in streams {
        let read = contents(Archive::new(&around(tar)[..]));
        assert!(matches!(read, Err(Error::Damaged { .. })), "{read:?}");
    }
}

#[test]
fn damage_behind_valid_checksums_never_panics() {
    let mut rng = fastrand::Rng::with_seed(3);
    for sample in harness::samples() {
        assert!(harness::check(&sample));
        let accepted = (0..400).filter(|_| {
            let mut changed = sample.clone();
            for _ in 0..rng.usize(1..4) {
                changed[rng.usize(1..sample.len())] = rng.u8(..);
            }
            harness::check(&changed)
        });
        assert!(accepted.count() < 400);
    }
}
