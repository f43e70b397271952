//! Every answer, against a sorted list.

use std::ops::Bound::{Excluded, Included, Unbounded};
use std::ops::RangeBounds;

use dictc::remote::{RemoteDictionary, RemoteOptions, RemoteStream};
use dictc::{Coding, Options};
use fastrand::Rng;
use futures_executor::block_on;

use crate::samples;
use crate::store::Store;

pub async fn collect(mut stream: RemoteStream) -> Vec<(u64, Vec<u8>)> {
    let mut entries = Vec::new();
    while let Some((id, term)) = stream.next().await.unwrap() {
        entries.push((id, term.to_vec()));
    }
    entries
}

async fn agrees(dict: &RemoteDictionary, terms: &[Vec<u8>]) {
    let (mut rng, len) = (Rng::with_seed(1), terms.len() as u64);
    let mut keys = vec![vec![], vec![0], vec![0xFF], vec![0xFF; 70_000]];
    for term in terms {
        let start = &term[..rng.usize(..=term.len())];
        keys.extend([
            term.clone(),
            start.to_vec(),
            [start, &[rng.u8(..)]].concat(),
        ]);
    }
    rng.shuffle(&mut keys);
    let id_of = |key| terms.binary_search(key).ok().map(|id| id as u64);
    assert_eq!(dict.len(), len);
    assert!(dict.ids(&keys).await.unwrap() == Vec::from_iter(keys.iter().map(id_of)));

    let mut ids = Vec::from_iter((0..len + 2).chain([0, u64::MAX]));
    rng.shuffle(&mut ids);
    let term_of = |&id: &u64| terms.get(id as usize).map(Vec::as_slice);
    let spelled = dict.terms(&ids).await.unwrap();
    assert!(spelled.iter().eq(ids.iter().map(term_of)));
    for (place, name) in ["n", "int", "float", "text"].into_iter().enumerate() {
        let values = dict.column(name).unwrap().values(&ids).await.unwrap();
        assert_eq!((values.len(), values.is_empty()), (ids.len(), false));
        let value_of = |id| term_of(id).map(|term| samples::row(*id, term)[place]);
        assert!(values.iter().eq(ids.iter().map(value_of)), "{name}");
    }

    let scan = |keep: &dyn Fn(&Vec<u8>) -> bool| {
        Vec::from_iter((0..).zip(terms.to_vec()).filter(|(_, term)| keep(term)))
    };
    assert!(collect(dict.stream(..)).await == scan(&|_| true));
    assert!((collect(dict.stream(..).rev()).await.into_iter().rev()).eq(scan(&|_| true)));
    for pair in keys.chunks_exact(2).take(12) {
        assert_eq!(dict.id(&pair[0]).await.unwrap(), id_of(&pair[0]));
        let found = collect(dict.prefix(&pair[0]).await.unwrap()).await;
        assert!(found == scan(&|term| term.starts_with(&pair[0])));
        let mut bound = |key: &Vec<u8>| {
            let kinds = [Included(key.clone()), Excluded(key.clone()), Unbounded];
            rng.choice(kinds).unwrap()
        };
        let bounds = (bound(&pair[0]), bound(&pair[1]));
        let found = collect(dict.range(bounds.clone()).await.unwrap().rev()).await;
        assert!((found.into_iter().rev()).eq(scan(&|term| bounds.contains(term))));
    }
}

fn check(options: Options, terms: &[Vec<u8>], deep: bool) {
    let store = Store::new(&samples::file(options, terms, deep));
    block_on(async { agrees(&store.open(50_000).await.unwrap(), terms).await });
}

#[test]
fn every_coding_and_block_size_answers_as_the_list_does() {
    let terms = samples::terms(700, 1);
    for coding in [Coding::Plain, Coding::Huffman, Coding::Multi] {
        let options = Options::default().coding(coding);
        check(options.clone().hash_index(true), &terms, false);
        check(options.clone().block_size(1), &terms, false);
        check(options.block_size(1000), &terms, false);
    }
}

#[test]
fn the_fewest_and_the_longest_terms_do() {
    let long = (0..40).map(|last| [vec![b'a'; 65_534], vec![last]].concat());
    for terms in [vec![], vec![vec![]], vec![vec![0xFF]], long.collect()] {
        check(Options::default(), &terms, false);
    }
}

#[test]
fn indexes_of_two_and_three_levels_do() {
    let options = Options::default().coding(Coding::Plain);
    check(Options::default(), &samples::terms(1500, 2), true);

    // Past 2,048 pages, a root of two children needs two levels below it.
    let terms = Vec::from_iter((0..3300).map(|id| format!("{id:01100}").into_bytes()));
    let store = Store::new(&samples::file(options, &terms, true));
    block_on(async {
        let dict = store.open(0).await.unwrap();
        store.requests();
        dict.column("text").unwrap().values(&[9]).await.unwrap();
        assert_eq!(store.requests().len(), 3);
        agrees(&dict, &terms).await;
    });
}

#[test]
fn a_dictionary_within_a_larger_object_does() {
    let terms = samples::terms(500, 3);
    let file = samples::file(Options::default(), &terms, false);
    let store = Store::new(&[b"odd", &file[..], &[7; 99]].concat());
    let place = 3..3 + file.len() as u64;
    let options = RemoteOptions::new().range(place.clone());
    block_on(async { agrees(&options.open(store.clone()).await.unwrap(), &terms).await });
    let is_inside = |it: &std::ops::Range<u64>| it.start >= place.start && it.end <= place.end;
    assert!(store.requests().iter().all(is_inside));
}

#[test]
fn calls_can_move_to_another_thread() {
    fn elsewhere<T: Send + 'static>(call: impl Future<Output = T> + Send + 'static) -> T {
        std::thread::spawn(|| block_on(call)).join().unwrap()
    }
    let store = Store::new(&samples::file(Options::default(), &[b"a".into()], false));
    let found = elsewhere(async {
        let dict = RemoteDictionary::open(store).await?;
        dict.column("n")?.values(&[0]).await?;
        dict.prefix("a").await?.next().await?;
        dict.range("a"..).await?.next().await?;
        let ids = (dict.id("a").await?, dict.ids(&["b"]).await?);
        dictc::Result::<_>::Ok((ids, dict.term(0).await?))
    });
    assert_eq!(found.unwrap(), ((Some(0), vec![None]), Some(b"a".into())));
}
