//! The archives of format 1.

use std::fs;
use std::io::Read;
use std::path::PathBuf;

use dictc::archive::{Archive, EntryKind, PackOptions};

use crate::{CODINGS, mixed, path, word, write_if_missing};

const PASSWORD: &str = "golden";

fn archives() -> impl Iterator<Item = (String, PackOptions)> {
    let open = CODINGS.map(|coding| {
        (
            format!("v1-{coding}.dpack"),
            PackOptions::new().coding(coding),
        )
    });
    open.into_iter().chain([(
        "v1-password.dpack".into(),
        PackOptions::new().password(PASSWORD),
    )])
}

/// A file, an empty folder, a link and a long name from a tree, and then a stream.
fn entries() -> Vec<(PathBuf, EntryKind, Vec<u8>)> {
    let text =
        (0..2500).map(|seed| word(mixed(seed) % 40) + [" ", " 中文\n"][usize::from(seed % 9 == 0)]);
    let entries = [
        ("tree".to_owned(), EntryKind::Folder, String::new()),
        ("tree/empty".to_owned(), EntryKind::Folder, String::new()),
        (
            "tree/link".to_owned(),
            EntryKind::Link("far/".repeat(30).into()),
            String::new(),
        ),
        ("tree/text".to_owned(), EntryKind::File, text.collect()),
        (
            format!("tree/{}", "名".repeat(40)),
            EntryKind::File,
            String::new(),
        ),
        (
            "stream".to_owned(),
            EntryKind::File,
            "from a pipe".to_owned(),
        ),
    ];
    entries
        .map(|(name, kind, text)| (name.into(), kind, text.into_bytes()))
        .into()
}

#[cfg(unix)]
#[test]
#[ignore = "writes files"]
fn write_missing_archives() {
    let (folder, mut tree) = (tempfile::tempdir().unwrap(), entries());
    let (stream_name, _, stream) = tree.pop().unwrap();
    for (name, kind, contents) in tree {
        let path = folder.path().join(name);
        match kind {
            EntryKind::Folder => fs::create_dir(path),
            EntryKind::Link(target) => std::os::unix::fs::symlink(target, path),
            _ => fs::write(path, contents),
        }
        .unwrap();
    }
    for (name, options) in archives() {
        write_if_missing(&name, || {
            let mut bytes = Vec::new();
            let packer = options
                .start(&mut bytes)
                .unwrap()
                .add_path(folder.path().join("tree"));
            packer
                .unwrap()
                .add_stream(&stream_name, &stream[..])
                .unwrap()
                .finish()
                .unwrap();
            bytes
        });
        assert!(path(&name).exists());
    }
}

/// Long enough for several blocks, and for a stream to be cut into pieces.
fn long_stream() -> Vec<u8> {
    "again and ".repeat(900_000).into_bytes()
}

#[test]
#[ignore = "writes files"]
fn write_missing_long_archive() {
    write_if_missing("v1-long.dpack", || {
        let mut bytes = Vec::new();
        let packer = PackOptions::new().start(&mut bytes).unwrap();
        packer
            .add_stream("long", &long_stream()[..])
            .unwrap()
            .finish()
            .unwrap();
        bytes
    });
    assert!(path("v1-long.dpack").exists());
}

#[test]
fn a_long_archive_opens_whole() {
    let mut files = Vec::new();
    let collected = Archive::open(path("v1-long.dpack"))
        .unwrap()
        .for_each(|entry| {
            let mut contents = Vec::new();
            entry.read_to_end(&mut contents)?;
            files.push(contents);
            Ok(())
        });
    collected.unwrap();
    assert!(files == [long_stream()]);
}

#[test]
fn archives_open_whole() {
    for (name, _) in archives() {
        let mut archive = Archive::open(path(&name)).unwrap();
        assert_eq!(archive.needs_password(), name.contains("password"));
        if archive.needs_password() {
            archive = archive.unlock(PASSWORD).unwrap();
        }
        let mut found = Vec::new();
        let collected = archive.for_each(|entry| {
            let mut contents = Vec::new();
            entry.read_to_end(&mut contents)?;
            found.push((entry.path().to_owned(), entry.kind().clone(), contents));
            Ok(())
        });
        collected.unwrap();
        assert!(found == entries(), "{name}");
    }
    for coding in CODINGS {
        let archive = Archive::open(path(&format!("v1-{coding}.dpack"))).unwrap();
        assert_eq!(
            archive.blocks().unwrap().next().unwrap().unwrap().coding(),
            coding
        );
    }
}
