//! What a newcomer types first has to compile, with no annotations and no other crate.

use std::io::{self, ErrorKind};

use dictc::{Dictionary, Fuzzy};

use crate::common::*;

fn animals() -> Vec<Dictionary> {
    in_every_variant(&["ant", "bee", "cat", "cow", "dog"])
}

#[test]
fn contains_and_the_length_of_a_batch() {
    for dict in animals() {
        assert!(dict.contains("cat"));
        assert!(!dict.contains(String::from("ca")));
        assert_eq!(dict.terms(&[0, 9, 2]).len(), 3);
        assert!(dict.terms(&[]).is_empty());
    }
}

#[test]
fn the_question_mark_works_in_an_io_function() {
    fn count(path: &str) -> io::Result<u64> {
        Ok(Dictionary::open(path)?.len())
    }
    let missing = count("no such file").unwrap_err();
    assert_eq!(missing.kind(), ErrorKind::NotFound);
    assert!(missing.to_string().contains("no such file"));

    let foreign = count("Cargo.toml").unwrap_err();
    assert_eq!(foreign.kind(), ErrorKind::InvalidData);
    assert!(matches!(
        foreign.downcast(),
        Ok(dictc::Error::NotADictionary)
    ));
}

#[test]
fn ranges_take_strings_and_byte_strings() {
    let (from, to) = (String::from("bee"), String::from("cow"));
    for dict in animals() {
        assert_eq!(dict.stream(..).ge(&from).lt(&to).ids(), 1..3);
        assert_eq!(dict.stream(..).gt(&from).le(&to).ids(), 2..4);
        assert_eq!(dict.stream(..).ge(b"b").lt(b"cb").ids(), 1..3);
        assert!(dict.stream(..).ge(&to).lt(&from).is_empty());
        assert_eq!(collect(dict.prefix("c").gt("cat")), [(3, b"cow".to_vec())]);
        assert_eq!(dict.stream(..).rev().lt("c").next(), Some((1, &b"bee"[..])));
    }
}

#[test]
fn the_iterator_reverses_and_knows_its_length() {
    for dict in animals() {
        assert_eq!(dict.iter().len(), 5);
        let ids: Vec<u64> = dict.iter().rev().map(|(id, _)| id).collect();
        assert_eq!(ids, [4, 3, 2, 1, 0]);
    }
}

#[test]
fn clones_go_their_own_way() {
    let fuzzy = Fuzzy::new("cot", 1).unwrap();
    for dict in animals() {
        assert_eq!(dict.search(fuzzy.clone()).count(), 2);

        let mut stream = dict.prefix("c");
        stream.next();
        assert_eq!(collect(stream.clone()), [(3, b"cow".to_vec())]);
        assert_eq!(stream.next(), Some((3, &b"cow"[..])));

        let mut cursor = dict.cursor();
        cursor.seek("bee");
        let mut bookmark = cursor.clone();
        assert_eq!(cursor.seek("d"), Some((4, &b"dog"[..])));
        assert_eq!(bookmark.next(), Some((2, &b"cat"[..])));
    }
}

#[test]
fn automata_combine_without_naming_fst() -> dictc::Result<()> {
    use dictc::automaton::Str;
    use dictc::{Automaton, Regex};

    for dict in animals() {
        let both = Regex::wildcard("*w")?.intersection(Fuzzy::new("cot", 1)?);
        assert_eq!(collect(dict.search(both)), [(3, b"cow".to_vec())]);
        assert_eq!(dict.search(Str::new("c").starts_with()).count(), 2);
    }
    Ok(())
}

#[test]
fn the_recipe_for_adding_and_deleting_terms() -> dictc::Result<()> {
    use dictc::{Merge, Options};

    let old = Dictionary::from_terms(["ant", "cat", "dog"])?;
    let added = Dictionary::from_terms(["bee", "bat"])?;
    let deleted = Dictionary::from_terms(["cat"])?;
    let merge = Merge::new([&old, &added]).minus(&deleted);
    let (builder, id_maps) = merge.run(Options::default())?;
    let new = Dictionary::from_bytes(builder.finish()?)?;

    assert_eq!(collect(id_maps[0].iter()), [Some(0), None, Some(3)]);
    assert_eq!(new.id("dog"), Some(3));
    Ok(())
}

#[test]
fn what_a_server_keeps_is_cloned_into_its_threads() {
    fn for_a_thread<T: Clone + Send + Sync + std::fmt::Debug>(it: &T) -> T {
        it.clone()
    }
    let columns = [("n", &[1, 9][..])];
    let dict = build_with_columns(dictc::Options::default(), &["cat", "cow"], &columns);
    let suggester = for_a_thread(&dict.suggester());
    let owned = for_a_thread(&dict.owned_column::<u64>("n").unwrap());
    let any = for_a_thread(&dict.any_column("n").unwrap());
    std::thread::scope(|scope| {
        let best = scope.spawn(|| suggester.suggest("cot", 1).unwrap());
        let best = for_a_thread(&best.join().unwrap()[0]);
        assert_eq!(
            (owned.get(best.id), any.get(best.id)),
            (Some(9), best.value)
        );
    });
}
