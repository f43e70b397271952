//! Nothing is lost, whatever goes wrong.

use std::fs::{self, File, Permissions};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::process::ExitStatusExt;
use std::process::Command;

use crate::support::{Folder, Run, WORDS};

#[test]
fn only_a_dictionary_is_replaced_unasked() {
    let folder = Folder::with_words("");
    folder.feed("build -o words.dictc", "new").succeeds();
    folder.run("list").prints("0\tnew\n");

    folder.write("notes", "mine");
    folder.run("build words.txt -o notes").fails().says("-y");
    folder.run("merge words.dictc -o notes").fails().says("-y");
    assert_eq!(folder.read("notes"), b"mine");
    folder.run("build words.txt -o notes --force").succeeds();
    folder.run("verify notes").succeeds();
}

#[test]
fn the_input_is_never_replaced() {
    let folder = Folder::with_words("");
    symlink("words.txt", folder.path("link")).unwrap();
    for output in ["words.txt", "./words.txt", "link", "new/../words.txt"] {
        folder
            .run(&format!("build words.txt -y -o {output}"))
            .fails()
            .says("input");
    }
    let redirected = File::open(folder.path("words.txt")).unwrap();
    Run::of(folder.command("build -y -o words.txt").stdin(redirected))
        .fails()
        .says("input");
    assert_eq!(folder.read("words.txt"), WORDS.as_bytes());
}

#[test]
fn a_replaced_file_keeps_its_links_permissions_and_readers() {
    let folder = Folder::with_words("");
    let path = folder.path("words.dictc");
    fs::set_permissions(&path, Permissions::from_mode(0o640)).unwrap();
    symlink("words.dictc", folder.path("link")).unwrap();
    let old = dictc::Dictionary::open(&path).unwrap();

    folder.feed("build -o link", "new").succeeds();
    folder.run("list -d words.dictc").prints("0\tnew\n");
    assert_eq!(
        fs::metadata(&path).unwrap().permissions().mode() & 0o777,
        0o640
    );
    assert_eq!(old.id("cat"), Some(4));
}

#[test]
fn a_failed_write_leaves_the_old_dictionary_and_nothing_else() {
    let folder = Folder::with_words("");
    let old = folder.read("words.dictc");
    folder.write(
        "words.txt",
        (0..9999).map(|n| format!("{n}\n")).collect::<String>(),
    );

    let script = "ulimit -f 1; exec \"$0\" build words.txt --coding plain";
    let mut limited = Command::new("sh");
    limited
        .args(["-c", script, env!("CARGO_BIN_EXE_dictc")])
        .current_dir(folder.path(""));
    Run::of(&mut limited)
        .fails()
        .says("cannot write words.dictc");
    assert_eq!(folder.names(), ["words.dictc", "words.txt"]);
    assert_eq!(folder.read("words.dictc"), old);
}

#[test]
fn a_signal_leaves_the_old_dictionary_and_nothing_else() {
    let folder = Folder::new();
    let numbers: String = (0..50_000).map(|n| format!("{n}\n")).collect();
    folder
        .feed("build -o a.dictc --coding plain", numbers)
        .succeeds();
    let old = folder.read("a.dictc");
    assert!(
        Command::new("mkfifo")
            .arg(folder.path("1.txt"))
            .status()
            .unwrap()
            .success()
    );

    for (name, number) in [("INT", 2), ("TERM", 15)] {
        // The second ID map overfills a pipe, which stalls the command with the first one staged.
        let mut child = folder
            .command("merge a.dictc a.dictc -o a.dictc --id-maps .")
            .spawn()
            .unwrap();
        let _pipe = File::open(folder.path("1.txt")).unwrap();
        assert!(folder.names()[0].starts_with(".dictc-"));

        let kill = format!("kill -{name} {}", child.id());
        assert!(
            Command::new("sh")
                .args(["-c", &kill])
                .status()
                .unwrap()
                .success()
        );
        assert_eq!(child.wait().unwrap().signal(), Some(number));
        assert_eq!(folder.names(), ["1.txt", "a.dictc"]);
        assert_eq!(folder.read("a.dictc"), old);
    }
}

/// util-linux's `script` lends the command a terminal.
#[cfg(target_os = "linux")]
#[test]
fn a_terminal_gets_escapes_and_progress() {
    let folder = Folder::new();
    folder.write("a.txt", "\x1b[31mred\u{9b}\n");
    let on_terminal = |arguments| {
        let line = format!("'{}' {arguments}", env!("CARGO_BIN_EXE_dictc"));
        let mut script = Command::new("script");
        script
            .args(["-qec", &line, "/dev/null"])
            .current_dir(folder.path(""));
        Run::of(script.env("TERM", "xterm").env_remove("NO_COLOR")).succeeds()
    };
    assert!(on_terminal("build a.txt").text().contains("Reading ["));
    assert!(!folder.run("build a.txt").stderr.contains("Reading"));

    on_terminal("lookup 0 -d a.dictc").prints("\\x1b[31mred\\u{9b}\r\n");
    let json = r#"{"id":0,"term":"\u001b[31mred\u009b"}"#;
    on_terminal("list --json -d a.dictc").prints(format!("{json}\r\n"));
}
