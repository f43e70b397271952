use crate::support::Folder;

#[test]
fn info_accounts_for_every_byte() {
    for layout in ["front", "louds"] {
        let folder = Folder::with_words(&format!("--layout {layout}"));
        let len = folder.read("words.dictc").len() as u64;
        let text = folder.run("info").succeeds().text();
        let words: Vec<_> = text.split_whitespace().collect();
        assert_eq!(words[..4], ["layout", layout, "coding", "multi"]);
        for pair in [["format", "2"], ["terms", "8"], ["total", &len.to_string()]] {
            assert!(
                words.windows(2).any(|window| window == pair),
                "no {pair:?} in {text}"
            );
        }

        let info: serde_json::Value =
            serde_json::from_str(&folder.run("info --json").text()).unwrap();
        let sections = info["sections"].as_array().unwrap().iter();
        assert_eq!(
            sections
                .map(|section| section["bytes"].as_u64().unwrap())
                .sum::<u64>(),
            len
        );
    }
}

#[test]
fn codes_come_as_symbol_length_and_bits() {
    let text = Folder::with_words("--coding huffman")
        .run("info --codes")
        .succeeds()
        .text();
    let rows = text
        .lines()
        .map(|line| line.split('\t').collect::<Vec<_>>());
    let codes: Vec<_> = rows
        .filter(|row| row.len() == 3 && row[0] != "symbol")
        .collect();
    assert!(codes.iter().any(|code| code[0].contains('a')), "{text}");
    assert!(
        codes
            .iter()
            .all(|code| code[1] == code[2].matches(['0', '1']).count().to_string())
    );
}

#[test]
fn damage_is_an_error_that_says_which_kind() {
    let folder = Folder::with_words("");
    folder.run("verify").succeeds().prints("").says("ok");
    folder
        .run("verify words.txt")
        .fails()
        .says("words.txt")
        .says("not a dictc dictionary");

    let mut bytes = folder.read("words.dictc");
    folder.write("cut", &bytes[..bytes.len() - 1]);
    folder.run("lookup 0 -d cut").fails().says("cut short");

    *bytes.last_mut().unwrap() ^= 1;
    folder.write("words.dictc", bytes);
    folder.run("verify").fails().says("checksum");
    folder.run("lookup 0").fails().says("checksum");
    folder
        .run("lookup 0 --no-verify")
        .succeeds()
        .prints("auto\n");
}

#[test]
fn every_command_has_examples_completions_and_a_manual() {
    let folder = Folder::new();
    let generated = ["bash", "zsh", "fish", "man"]
        .map(|what| folder.run(&format!("generate {what}")).succeeds().text());
    for command in "build lookup id list search complete merge info verify generate".split(' ') {
        let help = folder.run(&format!("{command} --help")).succeeds().text();
        assert!(
            help.contains(&format!("Examples:\n  dictc {command}")),
            "{help}"
        );
        assert!(generated.iter().all(|text| text.contains(command)));
    }
}
