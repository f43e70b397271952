//! What must hold of a lexicon with any manifest, log and numbering whose checksums are right.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::sync::LazyLock;

use dictc::{Coding, Lexicon, Options};
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

pub type Files = BTreeMap<String, Vec<u8>>;

/// A log of several records, removed terms, and numberings with runs, tables and holes.
pub static SAMPLE: LazyLock<Files> = LazyLock::new(|| {
    let folder = tempfile::tempdir().unwrap();
    let mut lexicon = Lexicon::open_writer(&folder).unwrap();
    let term = |number: u32| format!("{:03}", number * 389 % 1000);
    let mut calls = |numbers: std::ops::Range<u32>, len, memory| {
        let options = Options::default().coding(Coding::Plain).memory(memory);
        lexicon.set_options(options).unwrap();
        for terms in Vec::from_iter(numbers.clone().map(term)).chunks(len) {
            lexicon.add(terms).unwrap();
        }
        for number in [numbers.start / 2, numbers.start + 1] {
            lexicon
                .remove(term(number))
                .and_then(|_| lexicon.commit())
                .unwrap();
        }
    };
    calls(0..300, 100, 1 << 20);
    calls(300..340, 1, 1 << 14);
    calls(340..344, 2, 1 << 20);
    let files = folder.path().read_dir().unwrap().map(Result::unwrap);
    let read = |file: fs::DirEntry| {
        (
            file.file_name().into_string().unwrap(),
            fs::read(file.path()).unwrap(),
        )
    };
    files.map(read).collect()
});

pub fn write(files: &Files, folder: &Path) {
    files
        .iter()
        .for_each(|(name, bytes)| fs::write(folder.join(name), bytes).unwrap());
}

/// Takes `edits` as fours: which file, where in it (two bytes), and the new byte.
pub fn check(edits: &[u8]) {
    let mut files = SAMPLE.clone();
    let is_ours = |name: &&String| !name.ends_with(".terms") && !name.ends_with(".lock");
    let names = Vec::from_iter(SAMPLE.keys().filter(is_ours));
    for &[file, low, high, byte] in edits.as_chunks().0 {
        let bytes = files
            .get_mut(names[usize::from(file) % names.len()])
            .unwrap();
        let at = usize::from(u16::from_le_bytes([low, high])) % bytes.len();
        // An insertion can make a number longer.
        if file < 224 {
            bytes[at] = byte
        } else {
            bytes.insert(at, byte)
        }
    }
    renew_checksums(&mut files);
    let folder = tempfile::tempdir().unwrap();
    write(&files, folder.path());

    let opened = Lexicon::open(&folder);
    assert!(opened.is_ok() || !edits.is_empty());
    let Ok(lexicon) = opened else { return };
    let is_sound = lexicon.verify().is_ok();
    let entries = Vec::from_iter(lexicon.stream());
    let mut agrees =
        entries.len() as u64 == lexicon.len() && lexicon.stream().len() == lexicon.len();
    for (id, term) in &entries {
        agrees &= (lexicon.id(term), lexicon.term(*id).as_ref()) == (Some(*id), Some(term));
    }
    agrees &= (0..1000).filter_map(|id| lexicon.term(id)).count() == entries.len();
    lexicon.suggester().suggest("123", 3).unwrap();
    let compacted = Lexicon::open_writer(&folder).and_then(|mut writer| {
        writer.set_options(Options::default().coding(Coding::Plain))?;
        writer.compact().map(|()| Vec::from_iter(writer.stream()))
    });
    assert!(!is_sound || agrees && compacted.unwrap() == entries);
}

fn renew_checksums(files: &mut Files) {
    let mut manifest = files["lexicon.manifest"].clone();
    for (name, bytes) in files.iter().filter(|(name, _)| name.ends_with(".ids")) {
        let (old, new) = (varint(xxh3_64(&SAMPLE[name])), varint(xxh3_64(bytes)));
        if let Some(at) = manifest.windows(old.len()).position(|it| it == old) {
            manifest.splice(at..at + old.len(), new);
        }
    }
    manifest.truncate(manifest.len() - 8);
    let mut checksum = xxh3_64(&manifest);
    manifest.extend(checksum.to_le_bytes());
    files.insert("lexicon.manifest".into(), manifest);

    let (_, log) = files
        .iter_mut()
        .find(|(name, _)| name.ends_with(".log"))
        .unwrap();
    let (header, mut rest) = log.split_at_mut(16);
    let of_mark = xxh3_64_with_seed(&header[..8], checksum);
    header[8..].copy_from_slice(&of_mark.to_le_bytes());
    while let Some(&len) = rest.first_chunk()
        && let Some((record, after)) =
            rest.split_at_mut_checked(u32::from_le_bytes(len) as usize + 12)
    {
        let (checked, stored) = record.split_last_chunk_mut().unwrap();
        checksum = xxh3_64_with_seed(checked, checksum);
        (*stored, rest) = (checksum.to_le_bytes(), after);
    }
}

fn varint(number: u64) -> Vec<u8> {
    match number {
        0..0x80 => vec![number as u8],
        _ => [vec![number as u8 | 0x80], varint(number >> 7)].concat(),
    }
}
