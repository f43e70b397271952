//! Terms that tantivy takes and a dictionary cannot.

use std::collections::BTreeMap;

use dictc::tantivy::Plugin;
use dictc::{MAX_TERM_LEN, Regex};
use tantivy::collector::Count;
use tantivy::query::Query;
use tantivy::schema::{IndexRecordOption, OwnedValue, STRING, Schema};
use tantivy::{Index, IndexWriter, Term, doc};

#[test]
fn a_json_term_past_the_limit_is_committed_merged_and_found() {
    let mut schema = Schema::builder();
    let (log, tag) = (
        schema.add_json_field("log", STRING),
        schema.add_text_field("tag", STRING),
    );
    let plugin = Plugin::new([log, tag]);
    let builder = Index::builder().schema(schema.build());
    let index = builder
        .register_plugin(plugin.clone())
        .create_in_ram()
        .unwrap();
    let term = |text: &str| {
        let mut term = Term::from_field_json_path(log, "stack_trace", false);
        term.append_type_and_str(text);
        term
    };
    let bytes = |text| term(text).serialized_value_bytes().to_vec();
    let long = "m".repeat(65_525);
    assert!(bytes(&long).len() > MAX_TERM_LEN);

    let mut writer: IndexWriter = index.writer_with_num_threads(1, 15_000_000).unwrap();
    for batch in [&["a", &long, "z", &long][..], &["z", "ma", "z"]] {
        for &text in batch {
            let object = BTreeMap::from([("stack_trace".to_owned(), OwnedValue::from(text))]);
            writer
                .add_document(doc!(log => OwnedValue::from(object), tag => "t"))
                .unwrap();
        }
        writer.commit().unwrap();
    }

    let check = || {
        let reader = index.reader_builder().warmers(vec![plugin.warmer()]);
        let searcher = reader.try_into().unwrap().searcher();
        let count = |query: Box<dyn Query>| searcher.search(&query, &Count).unwrap();
        for (text, hits) in [(&*long, 2), ("z", 3), ("m", 0)] {
            assert_eq!(
                count(plugin.term_query(term(text), IndexRecordOption::Basic)),
                hits
            );
        }
        assert_eq!(count(plugin.prefix_query(log, bytes("m"))), 3);
        assert_eq!(
            count(plugin.automaton_query(log, Regex::new(".*(mm|z)").unwrap())),
            5
        );
        let best = plugin.suggest(&searcher, log, bytes(""), 3).unwrap();
        assert!(best == [(bytes("z"), 3), (bytes(&long), 2), (bytes("a"), 1)]);

        let segments = searcher.segment_readers().iter();
        assert!(
            segments
                .clone()
                .all(|it| plugin.terms(it, tag).unwrap().is_stored())
        );
        let refusals: Vec<_> = segments
            .filter_map(|it| plugin.terms(it, log).err())
            .collect();
        assert!(matches!(&refusals[..], [only] if only.to_string().contains("65535")));
    };
    check();
    writer
        .merge(&index.searchable_segment_ids().unwrap())
        .wait()
        .unwrap();
    check();
}
