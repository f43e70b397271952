//! Writing and opening files, and refusing those that are not whole.

use std::{fs, io};

use dictc::{Builder, Coding, Dictionary, Error, Layout, OpenOptions, Options};
use fastrand::Rng;

use crate::common::{TEXT, build, in_every_variant, random_terms, variants};

fn builder_of(terms: &[&str]) -> Builder {
    let mut builder = Builder::new(Layout::Front);
    terms.iter().for_each(|term| builder.insert(term).unwrap());
    builder
}

#[test]
fn memory_a_writer_and_a_path_get_the_same_bytes() {
    let folder = tempfile::tempdir().unwrap();
    let (path, mut written) = (folder.path().join("a.dictc"), Vec::new());
    let bytes = builder_of(&["a", "b"]).finish().unwrap();
    assert_eq!(
        builder_of(&["a", "b"]).write_to(&mut written).unwrap(),
        bytes.len() as u64
    );
    assert_eq!(
        builder_of(&["a", "b"]).save(&path).unwrap(),
        bytes.len() as u64
    );
    assert_eq!(written, bytes);
    assert_eq!(Dictionary::open(&path).unwrap().as_bytes(), bytes);
}

#[test]
fn the_memory_bound_does_not_change_the_bytes() {
    let terms = random_terms(&mut Rng::with_seed(1), TEXT, 8, 8000);
    for options in variants() {
        let (roomy, tight) = (
            build(options.clone(), &terms),
            build(options.memory(0), &terms),
        );
        assert!(roomy.as_bytes() == tight.as_bytes(), "{roomy:?}");
    }
}

#[test]
fn the_number_of_threads_does_not_change_the_bytes() {
    let terms = random_terms(&mut Rng::with_seed(2), TEXT, 12, 20_000);
    for options in variants() {
        let [one, all] = [1, usize::MAX].map(|threads| {
            let options = options.clone().memory(1 << 18).threads(threads);
            let mut sorter = dictc::Sorter::new(options).unwrap();
            (terms.iter().rev()).for_each(|term| sorter.insert(term).unwrap());
            sorter.finish().unwrap()
        });
        assert!(one == all, "{options:?}");
    }
    let refusal = Builder::with_options(dictc::Options::default().threads(0)).unwrap_err();
    assert!(refusal.to_string().contains("at least one thread"));
}

#[test]
fn a_reader_outlives_the_file_that_it_opened() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.dictc");
    builder_of(&["old"]).save(&path).unwrap();
    let old = Dictionary::open(&path).unwrap();
    builder_of(&["new"]).save(&path).unwrap();
    let shared = old.clone();
    assert_eq!(
        std::thread::spawn(move || shared.id("old")).join().unwrap(),
        Some(0)
    );
    assert_eq!(Dictionary::open(&path).unwrap().id("new"), Some(0));
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[cfg(unix)]
#[test]
fn saving_keeps_links_mode_and_owner() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
    let folder = tempfile::tempdir().unwrap();
    let [link, path, circle] = ["link", "a.dictc", "circle"].map(|name| folder.path().join(name));
    symlink("a.dictc", &link).unwrap();
    builder_of(&["old"]).save(&link).unwrap();
    fs::set_permissions(&path, PermissionsExt::from_mode(0o640)).unwrap();
    // Only root can, and for others the owner is themselves.
    let _ = chown(&path, Some(4321), Some(8765));
    let rights = || {
        fs::metadata(&path)
            .map(|it| (it.mode(), it.uid(), it.gid()))
            .unwrap()
    };
    let before = rights();

    builder_of(&["new"]).save(&link).unwrap();
    assert!(link.is_symlink());
    assert_eq!(Dictionary::open(&path).unwrap().id("new"), Some(0));
    assert_eq!(rights(), before);

    symlink("circle", &circle).unwrap();
    assert!(builder_of(&["a"]).save(&circle).is_err() && circle.is_symlink());
}

#[test]
fn failed_writes_are_errors_that_leave_nothing_behind() {
    let full = builder_of(&["a"]).write_to(&mut [0; 40][..]);
    assert!(matches!(full, Err(Error::Io(error)) if error.kind() == io::ErrorKind::WriteZero));

    let folder = tempfile::tempdir().unwrap();
    let taken = folder.path().join("taken");
    fs::create_dir(&taken).unwrap();
    assert!(
        matches!(builder_of(&["a"]).save(&taken), Err(Error::File { path, .. }) if path == taken)
    );
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn reads_in_place_at_any_offset_of_a_host() {
    let terms = random_terms(&mut Rng::with_seed(2), TEXT, 5, 300);
    let folder = tempfile::tempdir().unwrap();
    for (offset, dict) in in_every_variant(&terms).iter().enumerate() {
        let host = [&vec![0xAA; offset][..], dict.as_bytes(), b"more"].concat();
        let path = folder.path().join(offset.to_string());
        fs::write(&path, &host).unwrap();
        let start = host[offset..].as_ptr();
        let options = OpenOptions::new().range(offset as u64..(host.len() - 4) as u64);
        let (mapped, held) = (
            options.open(&path).unwrap(),
            options.from_bytes(host).unwrap(),
        );
        assert_eq!(held.as_bytes().as_ptr(), start);
        for (id, term) in (0..).zip(&terms) {
            assert_eq!(
                (mapped.id(term), held.term(id).as_ref()),
                (Some(id), Some(term))
            );
        }
    }
    let outside = OpenOptions::new().range(2..9).from_bytes([0; 8]);
    assert!(matches!(
        outside,
        Err(Error::Truncated {
            expected: 9,
            found: 8,
            ..
        })
    ));
}

#[test]
fn says_whether_a_file_is_foreign_newer_or_missing() {
    for foreign in ["", "apple\nbanana\n"] {
        assert!(matches!(
            Dictionary::from_bytes(foreign),
            Err(Error::NotADictionary)
        ));
    }
    let mut newer = builder_of(&["a"]).finish().unwrap();
    newer[8] = 3;
    assert!(matches!(
        Dictionary::from_bytes(newer),
        Err(Error::NewerVersion {
            found: 3,
            supported: 2,
            ..
        })
    ));
    let missing = Dictionary::open("no/such.dictc").unwrap_err();
    assert!(
        missing.to_string().starts_with("no/such.dictc: "),
        "{missing}"
    );
}

#[test]
fn an_unknown_layout_or_coding_is_too_new_and_not_damaged() {
    let old = fs::read(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/tests/golden/v1-front-plain.dictc"
    ))
    .unwrap();
    let new = builder_of(&["a"]).finish().unwrap();
    let trailer = new.len() - 32;
    let directory = trailer - usize::from(new[trailer]);
    for (file, header) in [(old, 24), (new, directory)] {
        for (field, part) in ["layout", "coding"].into_iter().enumerate() {
            let mut body = file[..file.len() - 8].to_vec();
            body[header + field] = 9;
            body.extend(xxhash_rust::xxh3::xxh3_64(&body).to_le_bytes());
            let error = Dictionary::from_bytes(body).unwrap_err();
            assert!(
                matches!(error, Error::NewerVersion { .. }) && error.to_string().contains(part),
                "{error}"
            );
        }
    }
}

#[test]
fn every_flipped_bit_and_every_cut_is_caught_at_opening() {
    for dict in in_every_variant(&random_terms(&mut Rng::with_seed(3), TEXT, 4, 40)) {
        let bytes = dict.as_bytes();
        for bit in 0..bytes.len() * 8 {
            let mut flipped = bytes.to_vec();
            flipped[bit / 8] ^= 1 << (bit % 8);
            assert!(
                Dictionary::from_bytes(flipped).is_err(),
                "{dict:?}: bit {bit}"
            );
        }
        for len in 1..bytes.len() {
            let cut = OpenOptions::new()
                .checksum(false)
                .from_bytes(bytes[..len].to_vec());
            assert!(
                matches!(cut, Err(Error::Truncated { .. })),
                "{dict:?}: {len} bytes"
            );
        }
    }
}

#[test]
fn learning_costs_little_where_there_is_nothing_to_learn() {
    let mut rng = Rng::with_seed(4);
    let lists: [Vec<Vec<u8>>; 4] = [
        (0..20_000)
            .map(|_| (0..12).map(|_| rng.u8(..)).collect())
            .collect(),
        (0..10_000)
            .map(|_| format!("{:032x}", rng.u128(..)).into())
            .collect(),
        (0..20_000)
            .map(|_| rng.u32(..).to_string().into())
            .collect(),
        (0..20_000)
            .map(|number| number.to_string().into())
            .collect(),
    ];
    for mut terms in lists {
        terms.sort();
        terms.dedup();
        for layout in [Layout::Front, Layout::Louds] {
            let size = |coding| {
                build(Options::new(layout).coding(coding), &terms)
                    .as_bytes()
                    .len()
            };
            let (multi, huffman) = (size(Coding::Multi), size(Coding::Huffman));
            assert!(
                multi * 100 <= huffman * 102,
                "{layout}, {:?}: {multi} against {huffman}",
                terms[9]
            );
        }
    }
}
