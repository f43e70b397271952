//! Damage is an error that names the file, and never a shorter lexicon.

use std::fs;

use dictc::{Error, Lexicon};
use fastrand::Rng;

use crate::harness::{self, SAMPLE};

#[test]
fn a_changed_shortened_or_missing_file_is_named_and_nothing_is_touched() {
    let (folder, mut rng) = (tempfile::tempdir().unwrap(), Rng::with_seed(1));
    assert!(SAMPLE.keys().any(|name| name.ends_with(".ids")));
    for (name, sound) in SAMPLE.iter().filter(|(_, bytes)| !bytes.is_empty()) {
        harness::write(&SAMPLE, folder.path());
        let (path, mut versions) = (folder.path().join(name), vec![None]);
        for at in (0..sound.len()).step_by(sound.len() / 150 + 1) {
            let mut changed = sound.clone();
            changed[at] ^= 1 << rng.u8(..8);
            versions.extend([Some(changed), Some(sound[..at].to_vec())]);
        }
        for version in versions {
            version
                .as_ref()
                .map_or_else(|| fs::remove_file(&path), |it| fs::write(&path, it))
                .unwrap();
            for opened in [Lexicon::open(&folder), Lexicon::open_writer(&folder)] {
                let message = opened.unwrap_err().to_string();
                assert!(message.contains(name), "{name}: {message}");
            }
            assert_eq!(fs::read(&path).ok(), version);
            let count = folder.path().read_dir().unwrap().count();
            assert_eq!(count, SAMPLE.len() - usize::from(version.is_none()));
        }
    }
}

#[test]
fn bytes_after_the_last_commit_are_dropped() {
    let folder = tempfile::tempdir().unwrap();
    let (name, log) = SAMPLE
        .iter()
        .find(|(name, _)| name.ends_with(".log"))
        .unwrap();
    for tail in [&[0; 100][..], &[0xFF; 3], &log[16..]] {
        harness::write(&SAMPLE, folder.path());
        let before = Vec::from_iter(Lexicon::open(&folder).unwrap().stream());
        fs::write(folder.path().join(name), [log, tail].concat()).unwrap();
        for opened in [Lexicon::open(&folder), Lexicon::open_writer(&folder)] {
            assert_eq!(Vec::from_iter(opened.unwrap().stream()), before);
        }
        assert_eq!(&fs::read(folder.path().join(name)).unwrap(), log);
    }
}

#[test]
fn a_later_version_is_refused_as_such() {
    let (folder, mut files) = (tempfile::tempdir().unwrap(), SAMPLE.clone());
    let manifest = files.get_mut("lexicon.manifest").unwrap();
    let (checked, checksum) = manifest.split_last_chunk_mut().unwrap();
    checked[8] = 2;
    *checksum = xxhash_rust::xxh3::xxh3_64(checked).to_le_bytes();
    harness::write(&files, folder.path());
    assert!(matches!(
        Lexicon::open_writer(&folder),
        Err(Error::NewerVersion { found: 2, .. })
    ));
}

#[test]
fn nonsense_under_true_checksums_never_panics_and_verify_means_consistent() {
    for seed in 0..400 {
        let mut edits = vec![0; 4 * (seed as usize % 4)];
        Rng::with_seed(seed).fill(&mut edits);
        harness::check(&edits);
    }
}
