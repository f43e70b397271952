//! Folding a character at a time, against folding whole strings step by step.

use dictc::automaton::Str;
use dictc::{Folded, Options, Pattern, Regex, fold};
use fastrand::Rng;
use unicase::UniCase;
use unicode_normalization::UnicodeNormalization;

use crate::common::*;

#[rustfmt::skip]
pub const ALPHABETS: [&[&str]; 4] = [
    // Composed and decomposed accents, and letters that become two.
    &["e", "E", "é", "É", "\u{301}", "s", "ß", "ẞ", "æ", "a"],
    &["i", "I", "İ", "ı", "f", "ﬁ", "ﬃ", "\u{212A}", "k", "Ł"],
    // Kana in both widths, and Han that is and is not its own fold.
    &["か", "が", "\u{3099}", "ｶ", "ﾞ", "カ", "中", "一", "⼀", "\u{F900}", "\u{8C48}", "한"],
    // Marks that stay and change places, the iota subscript, and the joiner that holds them apart.
    &["α", "ᾳ", "\u{345}", "ι", "\u{5B4}", "\u{5BC}", "\u{34F}", "\u{F73}", "\u{301}"],
];

pub fn naive_fold(text: &str) -> String {
    let caseless = UniCase::unicode(text.nfkd().collect::<String>()).to_folded_case();
    let folded = caseless.nfkd();
    let bare = folded.filter(|c| !('\u{300}'..='\u{36F}').contains(c));
    let letters = ["ł", "ø", "đ", "ı", "æ", "œ"].into_iter();
    let pairs = letters.zip(["l", "o", "d", "i", "ae", "oe"]);
    pairs.fold(bare.collect(), |text: String, (from, to)| {
        text.replace(from, to)
    })
}

#[test]
fn folding_drops_case_and_accents_but_not_letters() {
    for (text, folded) in [
        ("Café Cafe\u{301}", "cafe cafe"),
        ("Straße İstanbul ıﬁ", "strasse istanbul ifi"),
        ("ŁØĐÆŒ ǽ", "lodaeoe ae"),
        ("ΟΔΌΣ οδός", "οδοσ οδοσ"),
        ("ｶﾞガ", "カ\u{3099}カ\u{3099}"),
        ("हिंदी น้ำ", "हिंदी น้\u{E4D}า"),
    ] {
        assert_eq!(fold(text), folded);
    }
}

#[test]
fn every_character_folds_as_the_steps_say() {
    // Between two marks that are out of order, which shows whether they may pass it.
    let characters: Vec<char> = ('\0'..'\u{30000}').collect();
    for chunk in characters.chunks(512) {
        let text = chunk
            .iter()
            .flat_map(|&c| ['a', '\u{5BC}', c, '\u{5B4}', 'a', c]);
        let text: String = text.collect();
        assert!(fold(&text) == naive_fold(&text), "from {:?}", chunk[0]);
    }
}

#[test]
fn a_folded_automaton_matches_a_scan() {
    let mut rng = Rng::with_seed(1);
    for alphabet in ALPHABETS {
        let terms = random_terms(&mut rng, alphabet, 4, 500);
        let folded = |term: &[u8]| naive_fold(str::from_utf8(term).unwrap());
        let dicts = in_every_variant(&terms);
        for _ in 0..15 {
            let typed = String::from_utf8(random_term(&mut rng, alphabet, 3)).unwrap();
            let query = naive_fold(&typed);
            assert_eq!(fold(&typed), query);
            let equal = scan(&terms, |term| folded(term) == query);
            let ending = scan(&terms, |term| folded(term).ends_with(&query));
            let wildcard = Folded::wildcard(&format!("*{typed}")).unwrap();
            for dict in &dicts {
                assert_eq!(collect(dict.search(Folded::new(Str::new(&query)))), equal);
                assert_eq!(collect(dict.search(&wildcard)), ending);
            }
        }
    }
}

#[test]
fn only_typed_wildcards_are_wild_and_stray_bytes_pass() {
    let terms: [&[u8]; 6] = [b"A*", b"A\xC3", b"A\xE4\xC3\x89", b"A\xFFE", b"ab", b"b"];
    let dict = build(Options::default(), &terms);
    let ids = |pattern| {
        let matches = dict.search(Folded::wildcard(pattern).unwrap());
        collect(matches.into_iter().map(|(id, _)| id))
    };
    assert_eq!(ids("a＊"), [0]);
    assert_eq!(ids("á?"), [0, 4]);
    assert_eq!(ids("a*"), [0, 1, 2, 3, 4]);
    assert_eq!(ids("a*e"), [2, 3]);
    assert_eq!(ids("a"), [0; 0]);
}

#[test]
fn case_and_normalisation_have_one_version_of_unicode() {
    // A later version may bring new capitals, which `fold` then has to learn.
    assert_eq!(unicode_normalization::UNICODE_VERSION, (18, 0, 0));
    assert_eq!(fold("\u{A7CE}\u{16EA0}\u{1DF95}"), "\u{A7CF}\u{16EBB}ss");
}

#[test]
fn a_question_mark_matches_a_whole_character() {
    // None of these folds to another, or joins the one before it.
    const LETTERS: &[&str] = &["한", "국", "하", "か", "が", "أ", "ো", "中", "a", "ㅠ"];
    let mut rng = Rng::with_seed(2);
    let terms = random_terms(&mut rng, LETTERS, 4, 600);
    let dict = build(Options::default(), &terms);
    for _ in 0..60 {
        let pattern = random_term(&mut rng, &["?", "?", "?", "*", "한", "が"], 4);
        let pattern = str::from_utf8(&pattern).unwrap();
        let unfolded = collect(dict.search(Regex::wildcard(pattern).unwrap()));
        let folded = collect(dict.search(Folded::wildcard(pattern).unwrap()));
        assert_eq!(folded, unfolded, "{pattern}");
        let matches = dict.matching(&Pattern::wildcard_folded(pattern).unwrap());
        assert_eq!(collect(matches), unfolded, "{pattern}");
    }

    let decomposed = String::from_iter("한국".nfd());
    let terms = [b"a\xC0b", decomposed.as_bytes(), "ｶﾞ".as_bytes()];
    let dict = build(Options::default(), &terms);
    let ids = |pattern| {
        collect(
            dict.search(Folded::wildcard(pattern).unwrap())
                .into_iter()
                .map(|(id, _)| id),
        )
    };
    assert_eq!(
        ["한?", "하*?", "?", "하??"].map(ids),
        [vec![1], vec![1], vec![2], vec![]]
    );
}
