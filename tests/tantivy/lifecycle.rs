//! The dictionaries through commits, deletes, merges, reopening and damage.

use std::path::PathBuf;

use dictc::tantivy::Plugin;
use dictc::{Layout, Options};
use tantivy::collector::Count;
use tantivy::schema::Field;
use tantivy::{Index, Searcher};

use crate::fixture::{BODY, FIELDS, Fixture, NOT_INDEXED, TAG};

/// Checks every term, ordinal and `TermInfo`, and where each dictionary came from.
fn assert_mirrors_tantivy(plugin: &Plugin, searcher: &Searcher, stored: bool) {
    for segment in searcher.segment_readers() {
        for field in FIELDS {
            let ours = plugin.terms(segment, field).unwrap();
            let index = segment.inverted_index(field).unwrap();
            let len = ours.dictionary().len();
            assert_eq!(ours.is_stored(), stored);
            assert_eq!(len, index.terms().num_terms() as u64);
            assert_eq!(ours.term_info_by_id(len), None);
            let mut theirs = index.terms().stream().unwrap();
            while theirs.advance() {
                assert_eq!(ours.dictionary().id(theirs.key()), Some(theirs.term_ord()));
                assert_eq!(ours.term_info(theirs.key()).as_ref(), Some(theirs.value()));
            }
        }
    }
}

fn our_files(fixture: &Fixture) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(&fixture.folder).unwrap();
    let paths = entries.map(|entry| entry.unwrap().path());
    paths
        .filter(|path| path.extension() == Some("dictc".as_ref()))
        .collect()
}

#[test]
fn dictionaries_follow_commits_deletes_merges_and_reopening() {
    for layout in [Layout::Front, Layout::Louds] {
        let mut fixture = Fixture::with_options(Options::new(layout));
        assert_eq!(our_files(&fixture).len(), 3);
        assert_mirrors_tantivy(&fixture.plugin, &fixture.searcher(), true);

        fixture.merge();
        assert_eq!(our_files(&fixture).len(), 1);
        assert_mirrors_tantivy(&fixture.plugin, &fixture.searcher(), true);

        fixture.plugin = Plugin::new(FIELDS);
        fixture.index = Index::open_in_dir(&fixture.folder).unwrap();
        fixture.index.register_plugin(fixture.plugin.clone());
        fixture.add_segment().unwrap();
        assert_eq!(our_files(&fixture).len(), 2);
        assert_mirrors_tantivy(&fixture.plugin, &fixture.searcher(), true);
    }
}

#[test]
fn a_searcher_outlives_the_files_that_a_merge_deletes() {
    for warm in [true, false] {
        let fixture = Fixture::new();
        let reader = fixture.reader(warm).unwrap();
        let (old, old_files) = (reader.searcher(), our_files(&fixture));
        fixture.merge();
        assert!(old_files.iter().all(|file| !file.exists()));

        // Loading the merged segment must not evict the ones that `old` still has.
        reader.reload().unwrap();
        assert_mirrors_tantivy(&fixture.plugin, &reader.searcher(), true);
        assert_eq!(old.segment_readers().len(), 3);
        assert_mirrors_tantivy(&fixture.plugin, &old, warm);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn deleted_files_are_unmapped_once_no_searcher_has_them() {
    let is_mapped = |file: &PathBuf| {
        let maps = std::fs::read_to_string("/proc/self/maps").unwrap();
        maps.contains(file.file_name().unwrap().to_str().unwrap())
    };
    let fixture = Fixture::new();
    let (old, old_files) = (fixture.searcher(), our_files(&fixture));
    fixture.merge();
    assert!(old_files.iter().all(is_mapped));
    drop(old);
    fixture.searcher();
    assert!(!old_files.iter().any(is_mapped));
}

#[test]
fn an_index_written_without_the_plugin_is_still_answered() {
    let fixture = Fixture::empty(Plugin::new(FIELDS), false).filled();
    assert!(our_files(&fixture).is_empty());
    assert_mirrors_tantivy(&fixture.plugin, &fixture.searcher(), false);
}

#[test]
fn space_usage_counts_the_files_that_there_are() {
    let fixture = Fixture::new();
    // A warmer would keep the file mapped, and tantivy would go on finding it.
    let searcher = || fixture.reader(false).unwrap().searcher();
    let total = || searcher().space_usage().unwrap().total().get_bytes();
    let before = total();
    std::fs::remove_file(&our_files(&fixture)[0]).unwrap();
    let without_ours = total();
    assert!(0 < without_ours && without_ours < before);
}

#[test]
fn a_damaged_file_is_an_error_that_names_it() {
    let fixture = Fixture::new();
    let file = &our_files(&fixture)[0];
    let mut bytes = std::fs::read(file).unwrap();
    bytes[500] ^= 1;
    std::fs::write(file, bytes).unwrap();
    let error = fixture.reader(true).err().unwrap().to_string();
    assert!(
        error.contains(file.file_name().unwrap().to_str().unwrap()),
        "{error}"
    );
    assert!(
        error.contains("body") && error.contains("damaged"),
        "{error}"
    );
}

#[test]
fn an_unsuitable_field_is_an_error_that_names_it() {
    let fixture = Fixture::empty(Plugin::new([BODY, BODY]), true).filled();
    let cases = [
        (TAG, "\"tag\" was not given to the plugin"),
        (NOT_INDEXED, "\"not_indexed\" is not indexed"),
        (Field::from_field_id(9), "no field number 9"),
    ];
    for (field, message) in cases {
        let query = fixture.plugin.prefix_query(field, "a");
        let error = fixture.searcher().search(&query, &Count).unwrap_err();
        assert!(error.to_string().contains(message), "{error}");
    }
    assert!(
        Fixture::empty(Plugin::new([NOT_INDEXED]), true)
            .add_segment()
            .is_err()
    );
}
