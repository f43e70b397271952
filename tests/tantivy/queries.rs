//! Each query against tantivy's own.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use dictc::{FuzzyOptions, Regex};
use levenshtein_automata::{Distance, LevenshteinAutomatonBuilder};
use tantivy::collector::{Count, TopDocs};
use tantivy::query::{
    BooleanQuery, BoostQuery, FuzzyTermQuery, Query, RegexQuery, TermQuery, TermSetQuery,
};
use tantivy::schema::IndexRecordOption::{Basic, WithFreqs};
use tantivy::{DocAddress, Score, Searcher, Term};

use crate::fixture::{BODY, Fixture, NUMBER, TAG, UNUSED};

fn scores(searcher: &Searcher, query: &dyn Query) -> BTreeMap<DocAddress, Score> {
    let hits = searcher.search(query, &TopDocs::with_limit(1000).order_by_score());
    hits.unwrap()
        .into_iter()
        .map(|(score, doc)| (doc, score))
        .collect()
}

/// Each term of the body, with its document frequency over all segments.
fn doc_freqs(searcher: &Searcher) -> BTreeMap<Vec<u8>, u64> {
    let mut totals = BTreeMap::<Vec<u8>, u64>::new();
    for segment in searcher.segment_readers() {
        let index = segment.inverted_index(BODY).unwrap();
        let mut terms = index.terms().stream().unwrap();
        while let Some((term, info)) = terms.next() {
            *totals.entry(term.to_vec()).or_default() += u64::from(info.doc_freq);
        }
    }
    totals
}

/// Returns the number of hits, so that a test can tell that it compared something.
fn assert_same_hits(searcher: &Searcher, ours: &dyn Query, theirs: &dyn Query) -> usize {
    let expected = scores(searcher, theirs);
    assert_eq!(scores(searcher, ours), expected, "{theirs:?}");
    assert_eq!(searcher.search(ours, &Count).unwrap(), expected.len());
    for doc in (1..5).map(|doc| DocAddress::new(0, doc)) {
        let explained = ours.explain(searcher, doc).ok().map(|it| it.value());
        assert_eq!(explained, expected.get(&doc).copied());
    }
    expected.len()
}

#[test]
fn term_queries_give_the_same_documents_and_scores() {
    let mut fixture = Fixture::new();
    let mut terms = vec![
        Term::from_field_u64(NUMBER, 0),
        Term::from_field_u64(NUMBER, 3),
    ];
    for field in [BODY, BODY, TAG, UNUSED].repeat(15) {
        terms.push(Term::from_field_text(field, &fixture.word()));
    }
    let with_deletes = fixture.searcher();
    fixture.merge();
    for searcher in [with_deletes, fixture.searcher()] {
        let mut hits = 0;
        for (term, record) in terms.iter().zip([WithFreqs, WithFreqs, Basic].repeat(99)) {
            let ours = fixture.plugin.term_query(term.clone(), record);
            hits += assert_same_hits(&searcher, &ours, &TermQuery::new(term.clone(), record));
        }
        assert!(hits > 1000);
    }
}

#[test]
fn queries_combine_with_tantivys() {
    let fixture = Fixture::new();
    let term = |word| Term::from_field_text(BODY, word);
    let theirs = |word| Box::new(TermQuery::new(term(word), WithFreqs)) as Box<dyn Query>;
    let ours = fixture.plugin.term_query(term("a"), WithFreqs);
    let [ours, theirs] = [ours, theirs("a")].map(|query| {
        BooleanQuery::intersection(vec![Box::new(BoostQuery::new(query, 2.0)), theirs("b")])
    });
    let searcher = fixture.searcher();
    let expected = scores(&searcher, &theirs);
    assert!(!expected.is_empty());
    assert_eq!(scores(&searcher, &ours), expected);
}

#[test]
fn fuzzy_queries_give_the_same_documents() {
    let mut fixture = Fixture::new();
    let searcher = fixture.searcher();
    let mut hits = 0;
    for case in 0..24 {
        let (word, distance, transpose) = (fixture.word(), case % 3, case % 2 == 0);
        let options = FuzzyOptions::new(distance.into()).transpositions(transpose);
        let ours = fixture
            .plugin
            .automaton_query(BODY, options.build(&word).unwrap());
        let theirs = FuzzyTermQuery::new(Term::from_field_text(BODY, &word), distance, transpose);
        hits += assert_same_hits(&searcher, &ours, &theirs);
    }
    assert!(hits > 1000);
}

/// tantivy's own prefix automaton can lose a match as the term goes on, so it is only a lower
/// bound. The oracle tries each prefix of each term.
#[test]
fn fuzzy_prefix_queries_give_every_term_with_a_near_prefix() {
    let mut fixture = Fixture::new();
    let searcher = fixture.searcher();
    let vocabulary = doc_freqs(&searcher);
    let automata = LevenshteinAutomatonBuilder::new(2, false);
    for word in [fixture.word(), fixture.word(), "ba語b語語".into()] {
        let dfa = automata.build_dfa(&word);
        let is_near = |prefix: &[u8]| matches!(dfa.eval(prefix), Distance::Exact(_));
        let terms = vocabulary.keys().map(|term| str::from_utf8(term).unwrap());
        let near = terms.filter(|term| {
            let mut prefixes = (0..=term.len()).filter_map(|len| term.get(..len));
            prefixes.any(|prefix| is_near(prefix.as_bytes()))
        });
        let oracle = TermSetQuery::new(near.map(|term| Term::from_field_text(BODY, term)));

        let fuzzy = FuzzyOptions::new(2).prefix(true).build(&word).unwrap();
        let ours = fixture.plugin.automaton_query(BODY, fuzzy);
        assert!(assert_same_hits(&searcher, &ours, &oracle) > 0);
        let theirs = FuzzyTermQuery::new_prefix(Term::from_field_text(BODY, &word), 2, false);
        let ours = scores(&searcher, &ours);
        assert!(
            scores(&searcher, &theirs)
                .keys()
                .all(|doc| ours.contains_key(doc))
        );
    }
}

#[test]
fn prefix_and_regex_queries_give_the_same_documents() {
    let fixture = Fixture::new();
    let (plugin, searcher) = (&fixture.plugin, fixture.searcher());
    let compare = |ours: Box<dyn Query>, pattern: &str| {
        let theirs = RegexQuery::from_pattern(pattern, BODY).unwrap();
        let hits = assert_same_hits(&searcher, &ours, &theirs);
        assert_eq!(hits == 0, pattern.starts_with('x'));
    };
    for prefix in ["", "a", "ż語", "bbab", "x"] {
        compare(plugin.prefix_query(BODY, prefix), &format!("{prefix}.*"));
    }
    for pattern in ["a", "a.b", "(ab|ż)+", ".*語{3}", "[^a]{6}", "x?y"] {
        compare(
            plugin.automaton_query(BODY, Regex::new(pattern).unwrap()),
            pattern,
        );
    }
}

#[test]
fn suggestions_are_the_most_frequent_over_all_segments() {
    let fixture = Fixture::new();
    let searcher = fixture.searcher();
    let mut ranking = Vec::from_iter(doc_freqs(&searcher));
    ranking.sort_by_key(|&(_, count)| Reverse(count));

    for prefix in ["", "a", "ż語", "bba", "abab", "x"] {
        for limit in [0, 1, 2, 3, 7, 20, 100, usize::MAX] {
            let completions = ranking
                .iter()
                .filter(|it| it.0.starts_with(prefix.as_bytes()));
            let expected: Vec<_> = completions.take(limit).cloned().collect();
            let found = fixture.plugin.suggest(&searcher, BODY, prefix, limit);
            assert_eq!(found.unwrap(), expected, "{prefix} {limit}");
        }
    }
}
