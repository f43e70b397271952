//! What writers and readers may do beside each other.

use std::io::{self, ErrorKind};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::{fs, thread};

use dictc::{Coding, Error, Layout, Lexicon, MAX_TERM_LEN, Options};

fn kind<T>(outcome: dictc::Result<T>) -> ErrorKind {
    io::Error::from(outcome.err().unwrap()).kind()
}

#[test]
fn there_is_one_writer_at_a_time_and_a_reader_cannot_write() {
    let root = tempfile::tempdir().unwrap();
    let folder = root.path().join("above/vocab");
    assert_eq!(kind(Lexicon::open(&folder)), ErrorKind::NotFound);
    assert_eq!(kind(Lexicon::open(&root)), ErrorKind::NotFound);

    let writer = Lexicon::open_writer(&folder).unwrap();
    assert_eq!(kind(Lexicon::open_writer(&folder)), ErrorKind::WouldBlock);
    for mut reader in [Lexicon::open(&folder).unwrap(), writer.snapshot()] {
        assert_eq!(kind(reader.add(&["ant"])), ErrorKind::PermissionDenied);
        assert_eq!(kind(reader.remove("ant")), ErrorKind::PermissionDenied);
        assert_eq!(kind(reader.compact()), ErrorKind::PermissionDenied);
    }
    drop(writer);
    Lexicon::open_writer(&folder).unwrap();
}

#[test]
fn a_refused_call_adds_nothing_and_stops_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let mut lexicon = Lexicon::open_writer(&folder).unwrap();
    let refused = lexicon.add(&[vec![b'a'], vec![b'b'; MAX_TERM_LEN + 1]]);
    assert!(matches!(refused, Err(Error::TermTooLong { .. })));
    let refused = lexicon.set_options(Options::default().column("n"));
    assert!(matches!(refused, Err(Error::InvalidOptions { .. })));
    assert_eq!(
        lexicon.add(&[vec![b'b'; MAX_TERM_LEN], vec![]]).unwrap(),
        [1, 0]
    );
    lexicon.commit().unwrap();
    assert_eq!(
        Lexicon::open(&folder).unwrap().term(1).unwrap().len(),
        MAX_TERM_LEN
    );
}

#[test]
fn the_folder_keeps_its_options_and_each_can_be_replaced() {
    let folder = tempfile::tempdir().unwrap();
    let compact_with = |change: fn(Options) -> Options| {
        let mut lexicon = Lexicon::open_writer(&folder).unwrap();
        lexicon.set_options(change(lexicon.options())).unwrap();
        lexicon
            .add(&["ant", "bee"])
            .and_then(|_| lexicon.compact())
            .unwrap();
        let dict = lexicon.segments().next().unwrap();
        let indexes = [
            dict.has_hash_index(),
            dict.has_infix_index(),
            dict.has_typo_index(),
        ];
        (dict.layout(), dict.coding(), dict.block_size(), indexes)
    };
    let first = compact_with(|it| {
        it.coding(Coding::Plain)
            .block_size(5)
            .infix_index(true)
            .typo_index(true)
    });
    assert_eq!(
        first,
        (Layout::Front, Coding::Plain, Some(5), [false, true, true])
    );
    assert_eq!(compact_with(|it| it), first);
    let last = compact_with(|it| it.layout(Layout::Louds).infix_index(false).hash_index(true));
    assert_eq!(
        last,
        (Layout::Louds, Coding::Plain, None, [true, false, true])
    );
}

#[test]
fn leftovers_go_and_foreign_files_stay() {
    let folder = tempfile::tempdir().unwrap();
    let foreign = [
        "notes.txt",
        "lexicon-7.log",
        "lexicon-00000007.terms.bak",
        "lexicon.next~",
    ];
    foreign
        .iter()
        .for_each(|name| fs::write(folder.path().join(name), name).unwrap());
    let count = || folder.path().read_dir().unwrap().count() - foreign.len();
    let terms = Vec::from_iter((0..5000).map(|number: u32| number.to_string()));

    let mut lexicon = Lexicon::open_writer(&folder).unwrap();
    lexicon.add(&terms).unwrap();
    assert_eq!(count(), 4, "a large call makes a segment at once");
    drop(lexicon);
    assert_eq!(count(), 3);
    for name in ["lexicon-00000009.terms", "lexicon.next"] {
        fs::write(folder.path().join(name), "torn").unwrap();
    }
    assert!(Lexicon::open_writer(&folder).unwrap().is_empty());
    assert_eq!(count(), 3);
    foreign
        .iter()
        .for_each(|name| assert_eq!(fs::read(folder.path().join(name)).unwrap(), name.as_bytes()));
}

#[test]
fn readers_see_whole_commits_through_merges_and_compactions() {
    const CALL: u64 = 10;
    let (folder, is_done) = (tempfile::tempdir().unwrap(), AtomicBool::new(false));
    let mut writer = Lexicon::open_writer(&folder).unwrap();
    writer
        .set_options(Options::default().coding(Coding::Plain).memory(1 << 14))
        .unwrap();
    let term = |id: u64| format!("{:03} {}", id / CALL * 37 % 1000, id % CALL);
    let read = |reopens: bool| {
        let mut reader = Lexicon::open(&folder).unwrap();
        while !is_done.load(Relaxed) {
            let before = reader.len();
            match reopens {
                true => reader = Lexicon::open(&folder).unwrap(),
                false => assert_eq!(reader.refresh().unwrap(), reader.len() > before),
            }
            assert!(reader.len() >= before && reader.len().is_multiple_of(CALL));
            assert!(
                (0..reader.len())
                    .step_by(7)
                    .all(|id| reader.id(term(id)) == Some(id))
            );
        }
    };
    thread::scope(|scope| {
        scope.spawn(|| read(true));
        scope.spawn(|| read(false));
        let written = (0..80).try_for_each(|call| {
            writer.add(&Vec::from_iter(
                (call * CALL..).take(CALL as usize).map(term),
            ))?;
            if call % 9 == 0 {
                writer.compact()
            } else {
                writer.commit()
            }
        });
        is_done.store(true, Relaxed);
        written.unwrap();
    });
}

#[test]
fn a_reader_follows_a_folder_that_is_made_anew() {
    let root = tempfile::tempdir().unwrap();
    let folder = root.path().join("vocab");
    let make = |term| {
        let mut writer = Lexicon::open_writer(&folder).unwrap();
        writer.add(&[term]).and_then(|_| writer.commit()).unwrap();
    };
    make("ant");
    let mut reader = Lexicon::open(&folder).unwrap();
    fs::remove_dir_all(&folder).unwrap();
    assert!(reader.refresh().is_err() && reader.contains("ant"));
    make("bee");
    assert!(reader.refresh().unwrap() && reader.contains("bee") && !reader.contains("ant"));
}
