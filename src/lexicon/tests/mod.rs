//! Failures, losses of power and readers at every step of a writer.

pub(super) mod disk;

use std::cell::{Cell, RefCell};
use std::path::Path;
use std::rc::Rc;

use super::Lexicon;
use super::folder::Step;
use crate::{Coding, Result};
use disk::Disk;

/// The next ID, and each term with its ID.
type Contents = (u64, Vec<(u64, Vec<u8>)>);

thread_local! {
    static AFTER_READING_THE_MANIFEST: Cell<Option<Box<dyn FnOnce()>>> = const { Cell::new(None) };
}

pub(super) fn after_reading_the_manifest() {
    AFTER_READING_THE_MANIFEST
        .take()
        .into_iter()
        .for_each(|interruption| interruption());
}

fn contents(lexicon: &Lexicon) -> Contents {
    (lexicon.next_id(), lexicon.stream().into_iter().collect())
}

/// How far a writer has come.
#[derive(Clone, Default)]
struct Progress {
    committed: Contents,
    under_way: Option<Contents>,
}

impl Progress {
    fn allows(&self, found: &Contents) -> bool {
        *found == self.committed || Some(found) == self.under_way.as_ref()
    }
}

/// Makes commits of every kind: records, new segments, merges and a compaction.
fn work(lexicon: &mut Lexicon, seed: u64, progress: &RefCell<Progress>) -> Result<()> {
    let mut rng = fastrand::Rng::with_seed(seed);
    // So little memory fills the log at some thirty terms.
    lexicon.set_options(lexicon.options().coding(Coding::Plain).memory(64 << 10))?;
    for round in 0..9 {
        let count = [2, 12, 12, 12, 60][rng.usize(..5)];
        let mut term = || format!("{:060}", rng.u32(..300));
        lexicon.add(&Vec::from_iter((0..count).map(|_| term())))?;
        (0..5).try_for_each(|_| lexicon.remove(term()).map(drop))?;
        progress.borrow_mut().under_way = Some(contents(lexicon));
        if round == 6 {
            lexicon.compact()
        } else {
            lexicon.commit()
        }?;
        *progress.borrow_mut() = Progress {
            committed: contents(lexicon),
            under_way: None,
        };
    }
    Ok(())
}

/// Checks that a reader and the next writer agree, and that the lexicon goes on from there.
fn recover(folder: &Path) -> Contents {
    let mut reader = Lexicon::open(folder).unwrap();
    let found = contents(&reader);
    let mut writer = Lexicon::open_writer(folder).unwrap();
    assert_eq!(contents(&writer), found);
    assert_eq!(contents(&Lexicon::open(folder).unwrap()), found);
    assert_eq!(writer.add(&["new"]).unwrap(), [found.0]);
    writer.commit().unwrap();
    assert!(reader.refresh().unwrap());
    assert_eq!(contents(&reader), contents(&writer));
    reader.verify().unwrap();
    let segments = writer.state.view.segments.iter();
    let needed = 3 + segments.flat_map(|it| it.files.names()).count();
    assert_eq!(
        folder.read_dir().unwrap().count(),
        needed,
        "files are left over"
    );
    found
}

/// `DICTC_SEED` asks for other seeds than the usual, for a long run.
fn seeds(count: u64) -> std::ops::Range<u64> {
    let first = std::env::var("DICTC_SEED").map_or(0, |seed| seed.parse().unwrap());
    first..first + count
}

/// Recovers from losses of power with no luck, all luck and some.
fn after_losses_of_power(disk: &Disk, rng: &mut fastrand::Rng, mut check: impl FnMut(Contents)) {
    for chance in [0, 50, 50, 100] {
        let copy = tempfile::tempdir().unwrap();
        disk.lose_power(&copy.path().join("copy"), || rng.u32(..100) < chance);
        check(recover(&copy.path().join("copy")));
    }
}

#[test]
fn a_loss_of_power_at_any_step_keeps_all_that_was_committed_or_seen() {
    for seed in seeds(2) {
        let (root, progress) = (
            tempfile::tempdir().unwrap(),
            Rc::<RefCell<Progress>>::default(),
        );
        let (folder, mut rng) = (root.path().to_owned(), fastrand::Rng::with_seed(seed));
        let (mut disk, so_far, mut reader) = (Disk::new(&folder), progress.clone(), None);
        disk.observer = Some(Box::new(move |disk| {
            let reader = reader.get_or_insert_with(|| Lexicon::open(&folder).unwrap());
            reader.refresh().unwrap();
            let (seen, so_far) = (contents(reader), so_far.borrow());
            assert!(so_far.allows(&seen));
            assert_eq!(contents(&Lexicon::open(&folder).unwrap()), seen);
            after_losses_of_power(disk, &mut rng, |found| {
                assert!(so_far.allows(&found));
                assert!(
                    seen == so_far.committed || found == seen,
                    "a reader saw too much"
                );
            });
        }));
        disk.run(|| work(&mut Lexicon::open_writer(root.path())?, seed, &progress))
            .unwrap();
        for step in [
            Step::Write,
            Step::Sync,
            Step::Rename,
            Step::Remove,
            Step::SyncFolder,
        ] {
            assert!(disk.steps.contains(&step));
        }
    }
}

#[test]
fn a_failure_at_any_step_stops_the_writer_and_loses_nothing() {
    // One step fails, or as when the process dies, all from there on.
    for (seed, failures) in seeds(2).zip([1, usize::MAX / 2]) {
        let mut rng = fastrand::Rng::with_seed(seed);
        for first in 0.. {
            let (root, progress) = (tempfile::tempdir().unwrap(), RefCell::default());
            let mut disk = Disk::new(root.path());
            disk.failing = first..first + failures;
            let outcome = disk.run(|| {
                let mut lexicon = Lexicon::open_writer(root.path())?;
                work(&mut lexicon, seed, &progress).inspect_err(|_| {
                    let refusal = lexicon.commit().unwrap_err().to_string();
                    assert!(refusal.contains("an earlier write failed"), "{refusal}");
                    assert!(lexicon.add(&["more"]).is_err());
                })
            });
            match (disk.steps.get(first), outcome) {
                (None, outcome) => {
                    outcome.unwrap();
                    break;
                }
                (Some(step), Ok(())) => assert_eq!(*step, Step::Remove),
                (Some(_), Err(error)) => {
                    assert!(error.to_string().ends_with(": injected"), "{error}")
                }
            }
            let progress = progress.into_inner();
            after_losses_of_power(&disk, &mut rng, |found| assert!(progress.allows(&found)));

            // What a reader finds once the writer is gone, and what the next adds, must last too.
            disk.failing = 0..0;
            let seen = disk.run(|| contents(&Lexicon::open(root.path()).unwrap()));
            assert!(progress.allows(&seen));
            if seen != progress.committed {
                after_losses_of_power(&disk, &mut rng, |found| assert_eq!(found, seen));
            }
            let last = disk.run(|| {
                let mut writer = Lexicon::open_writer(root.path()).unwrap();
                assert_eq!(contents(&writer), seen);
                writer.add(&["last"]).and_then(|_| writer.commit()).unwrap();
                contents(&writer)
            });
            after_losses_of_power(&disk, &mut rng, |found| assert_eq!(found, last));
        }
    }
}

#[test]
fn one_term_and_a_commit_take_two_syncs_and_make_no_file() {
    let root = tempfile::tempdir().unwrap();
    let mut disk = Disk::new(root.path());
    let commit = |lexicon: &mut Lexicon, term| lexicon.add(&[term]).and_then(|_| lexicon.commit());
    disk.run(|| commit(&mut Lexicon::open_writer(root.path())?, "first"))
        .unwrap();
    disk.steps.clear();
    disk.run(|| {
        let mut lexicon = Lexicon::open_writer(root.path()).unwrap();
        for _ in 0..2 {
            commit(&mut lexicon, "second").unwrap();
        }
    });
    let opening_the_log = Step::Create;
    assert_eq!(
        disk.steps,
        [
            opening_the_log,
            Step::Write,
            Step::Sync,
            Step::Write,
            Step::Sync
        ]
    );
}

#[test]
fn a_reader_starts_again_if_its_manifest_is_replaced_before_it_opens_the_files() {
    let root = tempfile::tempdir().unwrap();
    let mut writer = Lexicon::open_writer(root.path()).unwrap();
    writer.add(&["bee"]).and_then(|_| writer.compact()).unwrap();
    AFTER_READING_THE_MANIFEST.set(Some(Box::new(move || {
        writer.add(&["ant"]).and_then(|_| writer.compact()).unwrap();
    })));
    let found = contents(&Lexicon::open(root.path()).unwrap());
    assert_eq!(found, (2, vec![(1, b"ant".to_vec()), (0, b"bee".to_vec())]));
}
