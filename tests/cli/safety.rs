//! Nothing is lost, whatever goes wrong.

use std::fs::{self, File, Permissions};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, Stdio};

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

/// A merge that has staged its first ID map, and is stalled by a pipe that the second overfills.
struct Stalled {
    folder: Folder,
    old: Vec<u8>,
    child: Child,
    pipe: File,
}

impl Stalled {
    /// Starts the command with `action` inherited for `signal`, and sends it that signal.
    fn signalled(signal: i32, action: libc::sighandler_t) -> Self {
        let folder = Folder::new();
        let numbers: String = (0..50_000).map(|n| format!("{n}\n")).collect();
        folder
            .feed("build -o a.dictc --coding plain", numbers)
            .succeeds();
        let old = folder.read("a.dictc");
        Run::of(Command::new("mkfifo").arg(folder.path("1.txt"))).succeeds();

        let mut command = folder.command("merge a.dictc a.dictc -o a.dictc --id-maps .");
        // SAFETY: `signal` may be called between fork and exec.
        unsafe {
            command.pre_exec(move || {
                libc::signal(signal, action);
                Ok(())
            });
        }
        let child = command.stderr(Stdio::null()).spawn().unwrap();
        let pipe = File::open(folder.path("1.txt")).unwrap();
        assert!(folder.names()[0].starts_with(".dictc-"));
        let kill = format!("kill -{signal} {}", child.id());
        Run::of(Command::new("sh").args(["-c", &kill])).succeeds();
        Self {
            folder,
            old,
            child,
            pipe,
        }
    }
}

#[test]
fn a_signal_leaves_the_old_dictionary_and_nothing_else() {
    for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGHUP] {
        let mut merge = Stalled::signalled(signal, libc::SIG_DFL);
        assert_eq!(merge.child.wait().unwrap().signal(), Some(signal));
        assert_eq!(merge.folder.names(), ["1.txt", "a.dictc"]);
        assert_eq!(merge.folder.read("a.dictc"), merge.old);
    }
}

#[test]
fn a_signal_that_the_parent_ignores_stays_ignored() {
    for signal in [libc::SIGINT, libc::SIGHUP] {
        let mut merge = Stalled::signalled(signal, libc::SIG_IGN);
        std::io::copy(&mut merge.pipe, &mut std::io::sink()).unwrap();
        assert!(merge.child.wait().unwrap().success());
        assert_eq!(merge.folder.names(), ["0.txt", "1.txt", "a.dictc"]);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_name_for_an_open_stream_is_written_to_and_not_replaced() {
    let folder = Folder::with_words("");
    let dictionary = folder.read("words.dictc");
    for (number, flag) in [(1, ""), (1, "-y"), (3, "")] {
        let link = format!("link{number}{flag}");
        symlink(format!("/proc/self/fd/{number}"), folder.path(&link)).unwrap();
        folder.write("log", "earlier\n");
        let script = format!("exec \"$0\" build words.txt -o {link} {flag} {number}>> log");
        let mut shell = Command::new("sh");
        shell.args(["-c", &script, env!("CARGO_BIN_EXE_dictc")]);
        Run::of(shell.current_dir(folder.path(""))).succeeds();
        assert_eq!(folder.read("log"), [b"earlier\n", &dictionary[..]].concat());
        assert!(folder.path(&link).is_symlink());
    }
    folder
        .run("build words.txt -o link1")
        .succeeds()
        .prints(dictionary);
}

#[test]
fn a_dangling_link_and_an_empty_file_are_filled() {
    let folder = Folder::with_words("");
    symlink("new/a.dictc", folder.path("link")).unwrap();
    folder.write("empty", "");
    for (output, written) in [("link", "new/a.dictc"), ("empty", "empty")] {
        folder
            .run(&format!("build words.txt -o {output}"))
            .succeeds();
        assert_eq!(folder.read(written), folder.read("words.dictc"));
    }
    assert!(folder.path("link").is_symlink());
}

#[cfg(feature = "archive")]
#[test]
fn an_archive_of_anything_private_is_private() {
    let folder = Folder::new();
    let set = |name, mode| fs::set_permissions(folder.path(name), Permissions::from_mode(mode));
    let mode = |name| {
        fs::metadata(folder.path(name))
            .unwrap()
            .permissions()
            .mode()
            & 0o777
    };
    folder.write("notes/key", "secret");
    folder.write("usual", "");
    set("notes", 0o755).and(set("notes/key", 0o644)).unwrap();
    folder.run("pack notes").succeeds();
    assert_eq!(mode("notes.dpack"), mode("usual"));

    set("notes/key", 0o600).unwrap();
    folder.run("pack notes -y").succeeds();
    folder.run("pack notes/key").succeeds();
    assert_eq!(["notes.dpack", "key.dpack"].map(mode), [0o600; 2]);
}

#[cfg(feature = "archive")]
#[test]
fn an_unwritable_folder_stops_unpacking_before_any_change() {
    use std::os::unix::fs::{MetadataExt, chown};
    const NOBODY: u32 = 65_534;
    let folder = Folder::new();
    let files = ["t/a", "t/locked/b"];
    files.iter().for_each(|name| folder.write(name, "new"));
    folder.run("pack t").succeeds();
    files.iter().for_each(|name| folder.write(name, "old"));
    fs::set_permissions(folder.path("t/locked"), Permissions::from_mode(0o555)).unwrap();

    let mut unpack = folder.command("unpack t.dpack -y");
    if fs::metadata(folder.path("t")).unwrap().uid() == 0 {
        // Root may write anywhere, and nobody else may be able to reach the program.
        Run::of(
            Command::new("cp")
                .arg(unpack.get_program())
                .arg(folder.path("dictc")),
        )
        .succeeds();
        for name in ["", "dictc", "t", "t/locked", "t.dpack"] {
            chown(folder.path(name), Some(NOBODY), None).unwrap();
        }
        unpack = Command::new(folder.path("dictc"));
        unpack
            .args(["unpack", "t.dpack", "-y"])
            .current_dir(folder.path(""))
            .uid(NOBODY);
    }
    Run::of(&mut unpack)
        .fails()
        .says("t/locked/b: its folder cannot be written");
    assert_eq!(files.map(|name| folder.read(name)), [b"old"; 2]);
    fs::set_permissions(folder.path("t/locked"), Permissions::from_mode(0o755)).unwrap();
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

    folder.feed("build -o a.dictc", "a\u{202e}b").succeeds();
    on_terminal("lookup 0 -d a.dictc").prints("a\\u{202e}b\r\n");
    assert!(
        on_terminal("list --json -d a.dictc")
            .text()
            .contains("a\\u202eb")
    );
    folder.run("build a\u{202e}b").fails().says("a\\u{202e}b");
}
