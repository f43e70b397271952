//! Following the advice of an error or a note gives every term, and nothing else.

use super::harness::read;

const FLAGS: [&str; 8] = [
    "--header",
    "--skip",
    "--comment",
    "--missing",
    "--decimal",
    "--no-trim",
    "--column",
    "--value",
];

/// The flags that a message names, each with its argument.
fn advised(message: &str) -> Vec<String> {
    let words: Vec<_> = message.split(' ').chain([""]).collect();
    let named = words
        .windows(2)
        .filter(|pair| FLAGS.contains(&pair[0]) && pair[1] != "N");
    let flag = |pair: &[&str]| match pair[0] {
        "--header" | "--no-trim" => pair[0].to_owned(),
        name => format!("{name} {}", pair[1].trim_matches('\'')),
    };
    named.map(flag).collect()
}

/// Reads `file`, and again with what it is advised, until there is no more advice.
fn follow(file: &str, name: &str, flags: &[&str]) -> String {
    let mut flags: Vec<String> = flags.iter().map(|&flag| flag.to_owned()).collect();
    for _ in 0..4 {
        let result = read(file.as_bytes(), name, &flags.join(" "));
        let advice = advised(&match &result {
            Ok(read) => read.notes.join(" "),
            Err(error) => format!("{error:#}"),
        });
        if advice.is_empty() {
            return result.unwrap().text();
        }
        for flag in advice {
            flags.retain(|old| old.split(' ').next() != flag.split(' ').next());
            flags.push(flag);
        }
    }
    panic!("the advice for {file:?} goes on and on: {flags:?}");
}

#[test]
fn advice_keeps_every_term() {
    let second: &[&str] = &["--value n=2"];
    let preamble = "---\nname: pantry\nversion: \"2\"\n...\n\npepper\tpe pa\t90\npear\tpe ar\t12\n";
    for (file, flags, expected) in [
        ("word\tcount\na\t9\nb\t1\n", second, "a=9|b=1"),
        ("Report\n\nword,count\na,9\nb,1\n", second, "a=9|b=1"),
        ("My word list\na\t9\nb\t1\n", second, "a=9|b=1"),
        ("My word list\na 9\nb 1\n", second, "a=9|b=1"),
        ("# with weights\na\t9\nb\t1\n", second, "a=9|b=1"),
        ("a\t0.75\nb\t0.5\n", second, "a=0.75|b=0.5"),
        ("a\t-3\nb\t1e-7\nc\t2\n", second, "a=-3|b=1e-7|c=2"),
        ("a\t\nb\t5\nc\t6\n", second, "a=0|b=5|c=6"),
        ("a\tNA\nb\t5\nc\t6\n", second, "a=0|b=5|c=6"),
        ("a\nb 5 n\nc\nd 6\ne 7\n", second, "a=0|b=5|c=0|d=6|e=7"),
        ("a\tx\nb\ty\n", second, "a=x|b=y"),
        (
            "ice cream 5\nrome 20\nparis 3\n",
            second,
            "ice cream=5|rome=20|paris=3",
        ),
        ("apollo 11 900\nrome 20\n", second, "apollo 11=900|rome=20"),
        (
            "of the 90\nin a 50\n",
            &["--value n=3"],
            "of the=90|in a=50",
        ),
        ("of the 90\nin a 50\n", second, "of the=90|in a=50"),
        (preamble, &["--value n=3"], "pepper=90|pear=12"),
        (preamble, &["--column 1"], "pepper|pear"),
        (
            "  1 \n  3 fish\n  1 one\n",
            &["--column 2", "--value n=1"],
            "fish=3|one=1",
        ),
        (
            "  1 black tea\n  2 jam\n",
            &["--column 2", "--value n=1"],
            "black tea=1|jam=2",
        ),
        (
            "# hosts\n#\n0.0.0.0 a.example\n0.0.0.0 b.example\n",
            &["--column 2"],
            "a.example|b.example",
        ),
        ("# stop words\nand\nthe\n", &[], "and|the"),
        ("pepper,spice\npear,fruit\n", &["--column 1"], "pepper|pear"),
        ("word,tag\npear,fruit\n", &["--column 1"], "pear"),
    ] {
        assert_eq!(follow(file, "a.txt", flags), expected, "{file:?}");
    }
    assert_eq!(follow("pepper,9\npear,1\n", "a.csv", &[]), "pepper|pear");
}
