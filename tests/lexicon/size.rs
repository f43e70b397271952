//! What stable IDs cost, and that segments stay few.

use dictc::{Dictionary, Lexicon};
use fastrand::Rng;

/// Adds calls of these sizes, and returns the bits a term above one dictionary after `compact`.
fn overhead(calls: impl IntoIterator<Item = usize>) -> f64 {
    let (folder, mut rng) = (tempfile::tempdir().unwrap(), Rng::with_seed(3));
    let (mut lexicon, mut all) = (Lexicon::open_writer(&folder).unwrap(), Vec::new());
    for len in calls {
        let terms = Vec::from_iter((0..len).map(|_| rng.u64(..1 << 40).to_string()));
        all.extend(lexicon.add(&terms).unwrap().into_iter().zip(terms));
        assert!(lexicon.segments().len() <= 7);
    }
    lexicon.compact().unwrap();
    for (id, term) in &all {
        assert_eq!(lexicon.id(term), Some(*id));
        assert_eq!(lexicon.term(*id).unwrap(), term.as_bytes());
    }
    let dict = Dictionary::from_terms(all.iter().map(|(_, term)| term)).unwrap();
    let extra = lexicon.size_on_disk().unwrap() - dict.as_bytes().len() as u64;
    8.0 * extra as f64 / lexicon.len() as f64
}

#[test]
fn a_single_call_costs_no_numbering() {
    assert!(overhead([20_000]) < 0.1);
}

#[test]
fn a_base_and_many_batches_cost_a_few_bits_a_term() {
    assert!(overhead([45_000].into_iter().chain([75; 200])) < 6.0);
}

#[test]
fn calls_of_one_term_cost_two_tables() {
    assert!(overhead([1; 40_000]) < 2.0 * 40_000f64.log2() + 2.0);
}
