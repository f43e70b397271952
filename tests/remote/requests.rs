//! How many requests each call makes, and how large they are.

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;

use dictc::Options;
use dictc::remote::RemoteOptions;
use futures_executor::block_on;

use crate::answers::collect;
use crate::samples;
use crate::store::Store;

fn bytes(requests: &[Range<u64>]) -> u64 {
    requests.iter().map(|it| it.end - it.start).sum()
}

#[test]
fn opening_takes_two_requests_and_a_lookup_one_for_each_level() {
    let terms = samples::terms(2000, 1);
    for (deep, levels) in [(false, 1), (true, 2)] {
        let store = Store::new(&samples::file(Options::default(), &terms, deep));
        block_on(async {
            let dict = store.open(0).await.unwrap();
            let opening = store.requests();
            assert!(opening.len() == levels && bytes(&opening) <= 256 << 10);
            for (id, term) in (0..).zip(&terms).step_by(97) {
                dict.id(term).await.unwrap();
                dict.term(id).await.unwrap();
                for column in dict.columns().take(4) {
                    column.values(&[id]).await.unwrap();
                }
                let requests = store.requests();
                assert_eq!(requests.len(), 6 * levels);
                assert!(bytes(&requests) < 4096 * requests.len() as u64);
            }

            let dict = store.open(1 << 20).await.unwrap();
            dict.term(0).await.unwrap();
            store.requests();
            dict.term(dict.len() - 1).await.unwrap();
            dict.id(&terms[0]).await.unwrap();
            assert_eq!(store.requests().len(), 1);
        });
    }
}

#[test]
fn the_cache_keeps_to_its_bound_and_scans_leave_it_alone() {
    let terms = samples::terms(2000, 1);
    let store = Store::new(&samples::file(Options::default(), &terms, false));
    block_on(async {
        let dict = store.open(12_000).await.unwrap();
        store.requests();
        dict.ids(&terms).await.unwrap();
        let all = bytes(&store.requests());
        dict.ids(&terms).await.unwrap();
        assert!((4000..=12_000).contains(&(all - bytes(&store.requests()))));

        dict.term(0).await.unwrap();
        collect(dict.stream(..)).await;
        store.requests();
        dict.term(0).await.unwrap();
        assert_eq!(store.requests(), []);
    });
}

#[test]
fn batches_and_scans_join_neighbours_and_run_side_by_side() {
    let mut rng = fastrand::Rng::with_seed(1);
    let noisy = |id: u32| (id.to_be_bytes().into_iter()).chain([0; 300].map(|_| rng.u8(..)));
    let terms = Vec::from_iter((0..8000).map(noisy).map(Vec::from_iter));
    let options = Options::default().coding(dictc::Coding::Plain);
    let store = Store::new(&samples::file(options, &terms, false));
    // The requests since the last call, and the most that were under way at once.
    let counts = || (store.requests().len(), store.most_at_once.swap(0, Relaxed));
    block_on(async {
        let options = RemoteOptions::new().cache(0).parallel(3);
        let dict = options.open(store.clone()).await.unwrap();
        counts();
        dict.ids(&terms).await.unwrap();
        assert!(matches!(counts(), (5..=6, 3)));
        dict.terms(&[7000, 0, 1000, 3000, 1]).await.unwrap();
        assert_eq!(counts(), (4, 3));
        collect(dict.stream(..)).await;
        assert!(matches!(counts(), (6..=8, 3)));
        dict.stream(..).next().await.unwrap();
        assert!(bytes(&store.requests()) < 80_000);
    });
}
