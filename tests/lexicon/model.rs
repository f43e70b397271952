//! Seeded sequences of operations, against a sorted map.

use std::collections::{BTreeMap, BTreeSet};

use dictc::{Dictionary, Lexicon, Options, Pattern, Ranking, Regex, Sorter};
use fastrand::Rng;

use crate::common::*;

#[derive(Clone, Default)]
struct Model {
    ids: BTreeMap<Vec<u8>, u64>,
    next_id: u64,
}

impl Model {
    fn add(&mut self, terms: &[Vec<u8>]) -> Vec<u64> {
        for term in BTreeSet::from_iter(terms) {
            if !self.ids.contains_key(term) {
                self.ids.insert(term.clone(), self.next_id);
                self.next_id += 1;
            }
        }
        terms.iter().map(|term| self.ids[term]).collect()
    }

    fn scan(&self, keep: impl Fn(&[u8]) -> bool) -> Vec<Entry> {
        let entries = self.ids.iter().filter(|(term, _)| keep(term));
        entries.map(|(term, &id)| (id, term.clone())).collect()
    }

    fn check(&self, lexicon: &Lexicon, rng: &mut Rng) {
        assert_eq!(
            (lexicon.len(), lexicon.next_id()),
            (self.ids.len() as u64, self.next_id)
        );
        assert_eq!(collect(lexicon.stream()), self.scan(|_| true));

        let by_id = BTreeMap::from_iter(self.ids.iter().map(|(term, &id)| (id, &term[..])));
        let ids = collect((0..=self.next_id).chain([u64::MAX]));
        let expected = ids.iter().map(|id| by_id.get(id).copied());
        assert!(lexicon.terms(&ids).iter().eq(expected));

        let keys = collect((0..30).map(|_| term(rng)));
        let expected = collect(keys.iter().map(|key| self.ids.get(key).copied()));
        assert_eq!(lexicon.ids(&keys), expected);
        assert_eq!(collect(keys.iter().map(|key| lexicon.id(key))), expected);
        self.check_searches(lexicon, &keys[0], &keys[1], rng);
    }

    fn check_searches(&self, lexicon: &Lexicon, a: &[u8], b: &[u8], rng: &mut Rng) {
        let prefix = &a[..a.len().min(2)];
        assert_eq!(
            collect(lexicon.prefix(prefix)),
            self.scan(|it| it.starts_with(prefix))
        );
        let starts = lexicon
            .prefixes_of(a)
            .into_iter()
            .map(|(id, term)| (id, term.to_vec()));
        assert_eq!(collect(starts), self.scan(|it| a.starts_with(it)));
        let has_text = |term: &[u8]| term.windows(3).any(|it| it == b"abc");
        assert_eq!(
            collect(lexicon.search(&Regex::wildcard("*abc*").unwrap())),
            self.scan(has_text)
        );
        assert_eq!(
            collect(lexicon.matching(&Pattern::containing("abc"))),
            self.scan(has_text)
        );

        let (mut range, mut expected) = (
            lexicon.range::<&[u8]>(a..b),
            self.scan(|it| a <= it && it < b),
        );
        for _ in 0..3 {
            let first = (!expected.is_empty()).then(|| expected.remove(0));
            assert_eq!(range.next().map(|(id, term)| (id, term.to_vec())), first);
            assert_eq!(range.len(), expected.len() as u64);
            range = range.rev();
            expected.reverse();
        }
        assert_eq!(collect(range), expected);
        let both = lexicon.prefix(prefix).range::<&[u8]>(b..);
        assert_eq!(
            collect(both),
            self.scan(|it| it.starts_with(prefix) && b <= it)
        );

        // A dictionary of the same terms ranks them alike, since its IDs go by byte order.
        let dict = Dictionary::from_terms(self.ids.keys()).unwrap();
        let ids = collect(self.ids.values().copied());
        let (distance, n, step) = (rng.u32(..3), rng.usize(..12), rng.u64(1..3));
        let ranking = *rng.choice(Ranking::ALL).unwrap();
        let ours = lexicon
            .suggester()
            .rank(ranking)
            .distance(distance)
            .filter(|id| id % step == 0);
        let theirs = dict
            .suggester()
            .rank(ranking)
            .distance(distance)
            .filter(|rank| ids[rank as usize] % step == 0);
        let renumbered = |mut best: Vec<dictc::Suggestion>| {
            best.iter_mut().for_each(|it| it.id = ids[it.id as usize]);
            best
        };
        assert_eq!(
            ours.suggest(a, n).unwrap(),
            renumbered(theirs.suggest(a, n).unwrap())
        );
        assert_eq!(
            ours.complete(prefix, n).unwrap(),
            renumbered(theirs.complete(prefix, n).unwrap())
        );
        let pattern = Regex::wildcard("?b*").unwrap();
        assert_eq!(
            ours.best_matches(&pattern, n),
            renumbered(theirs.best_matches(&pattern, n))
        );
    }
}

fn term(rng: &mut Rng) -> Vec<u8> {
    random_term(rng, &["a", "b", "c", "\0", "é"], 6)
}

/// Little memory makes the log fill soon, and merges spill.
fn random_options(rng: &mut Rng) -> Options {
    let options = rng.choice(variants_with_hash()).unwrap();
    options
        .infix_index(rng.bool())
        .typo_index(rng.bool())
        .memory([1 << 10, 1 << 16, 1 << 30][rng.usize(..3)])
}

#[test]
fn any_sequence_of_changes_agrees_with_a_sorted_map() {
    for seed in 0..6 {
        let (folder, rng) = (tempfile::tempdir().unwrap(), &mut Rng::with_seed(seed));
        let mut writer = Lexicon::open_writer(&folder).unwrap();
        let mut reader = Lexicon::open(&folder).unwrap();
        let [mut current, mut committed, mut seen]: [Model; 3] = Default::default();
        for _ in 0..90 {
            let count = [1, 1, 8, 40, 400][rng.usize(..5)];
            let terms = collect((0..count).map(|_| term(rng)));
            match rng.u8(..20) {
                0..6 => assert_eq!(writer.add(&terms).unwrap(), current.add(&terms)),
                6 => {
                    let (mut sorter, first) =
                        (Sorter::new(Options::default()).unwrap(), current.next_id);
                    terms.iter().for_each(|term| sorter.insert(term).unwrap());
                    current.add(&terms);
                    assert_eq!(writer.add_all(sorter).unwrap(), first..current.next_id);
                }
                7..10 => {
                    let some = collect(
                        current
                            .ids
                            .keys()
                            .skip(rng.usize(..50))
                            .take(count)
                            .cloned(),
                    );
                    for term in terms.iter().chain(&some) {
                        assert_eq!(writer.remove(term).unwrap(), current.ids.remove(term));
                    }
                }
                10..14 => committed = writer.commit().map(|()| current.clone()).unwrap(),
                14 => committed = writer.compact().map(|()| current.clone()).unwrap(),
                15 => {
                    drop(writer);
                    (writer, current) = (Lexicon::open_writer(&folder).unwrap(), committed.clone());
                }
                16 => (reader, seen) = (writer.snapshot(), current.clone()),
                17 => writer.set_options(random_options(rng)).unwrap(),
                _ => seen = reader.refresh().map(|_| committed.clone()).unwrap(),
            }
            current.check(&writer, rng);
            if rng.u8(..4) == 0 {
                seen.check(&reader, rng);
            }
        }
        let fresh = Lexicon::open(&folder).unwrap();
        committed.check(&fresh, rng);
        fresh.verify().and(writer.verify()).unwrap();
    }
}
