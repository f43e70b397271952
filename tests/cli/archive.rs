//! `pack`, `unpack`, `grep`, and `info` on an archive.

use crate::support::{Folder, Run};

const POEM: &str = "床前明月光\n举头望明月, the moon\n";

/// A folder with `notes` packed into `notes.dpack`.
fn packed() -> Folder {
    let folder = Folder::new();
    folder.write("notes/poem.txt", POEM);
    folder.write("notes/more/words.txt", "some words\n".repeat(500));
    folder
        .run("pack notes/")
        .succeeds()
        .prints("")
        .says("2 files")
        .says("%");
    folder
}

#[test]
fn packs_lists_and_restores() {
    let folder = packed();
    let names = "notes/\nnotes/more/\nnotes/more/words.txt\nnotes/poem.txt\n";
    folder
        .run("unpack notes.dpack --list")
        .succeeds()
        .prints(names);
    folder.run("unpack notes.dpack -C new/place").succeeds();
    assert_eq!(folder.read("new/place/notes/poem.txt"), POEM.as_bytes());
}

#[test]
fn greps_with_positions_counts_and_statuses() {
    let folder = packed();
    let both = "notes/poem.txt:1:3:床前明月光\nnotes/poem.txt:2:4:举头望明月, the moon\n";
    folder.run("grep 明月 notes.dpack").succeeds().prints(both);
    folder
        .run("grep --wildcard s?m*s notes.dpack --count")
        .succeeds()
        .prints("500\n");
    folder
        .run("grep s?m*s notes.dpack --count")
        .misses()
        .prints("0\n");
    folder
        .run("grep moon notes/poem.txt")
        .fails()
        .says("poem.txt: not a dictc archive");
}

#[test]
fn replaces_nothing_without_leave() {
    let folder = packed();
    folder.write("notes/poem.txt", "edited");
    folder
        .run("pack notes")
        .fails()
        .says("notes.dpack exists; -y");
    folder
        .run("unpack notes.dpack")
        .fails()
        .says("2 files exist")
        .says("words.txt exists; -y");
    folder
        .run("pack notes/poem.txt -o notes/poem.txt -y")
        .fails()
        .says("also an input");
    folder.run("pack notes absent -y").fails().says("absent");
    let whole = folder.read("notes.dpack");
    folder
        .feed("unpack - -y", &whole[..whole.len() - 1])
        .fails()
        .says("cut short");
    assert_eq!(folder.read("notes/poem.txt"), b"edited");
    assert_eq!(folder.names(), ["notes", "notes.dpack"]);

    folder.run("unpack notes.dpack -y").succeeds();
    assert_eq!(folder.read("notes/poem.txt"), POEM.as_bytes());
}

#[test]
fn works_between_standard_streams() {
    let folder = Folder::new();
    let archive = folder
        .feed("pack - --coding huffman", POEM)
        .succeeds()
        .stdout;
    folder
        .feed("unpack - -C -", &archive)
        .succeeds()
        .prints(POEM);
    folder
        .feed("grep 床 -", &archive)
        .succeeds()
        .prints("stdin:1:1:床前明月光\n");
    assert!(folder.names().is_empty());
}

#[cfg(unix)]
#[test]
fn a_device_is_refused_by_name_and_a_socket_in_a_folder_is_reported() {
    let folder = packed();
    folder.run("pack /dev/null").fails().says("standard input");
    std::os::unix::net::UnixListener::bind(folder.path("notes/socket")).unwrap();
    folder
        .run("pack notes -y")
        .succeeds()
        .says("skipped notes/socket");
}

#[test]
fn an_archive_leaves_itself_out() {
    let folder = Folder::new();
    folder.write("a", "text");
    for _ in 0..2 {
        folder.run("pack . -o all.dpack -y").succeeds();
        folder
            .run("unpack all.dpack --list")
            .succeeds()
            .prints("a\n");
    }
}

#[test]
fn a_wrong_password_writes_nothing() {
    let folder = packed();
    let with =
        |password, arguments| Run::of(folder.command(arguments).env("DICTC_PASSWORD", password));
    folder
        .run("pack -p notes -y")
        .fails()
        .says("DICTC_PASSWORD");
    with("right", "pack -p notes -y").succeeds();
    folder
        .run("unpack notes.dpack -C out")
        .fails()
        .says("is encrypted");
    with("wrong", "unpack notes.dpack -C out")
        .fails()
        .says("wrong password");
    assert_eq!(folder.names(), ["notes", "notes.dpack"]);
    with("right", "grep --count moon notes.dpack")
        .succeeds()
        .prints("1\n");
}

#[test]
fn info_shows_blocks_and_codes() {
    let folder = packed();
    let info = folder.run("info notes.dpack --codes").succeeds().text();
    assert!(
        info.contains("multi") && info.contains("symbol\tlength\tbits"),
        "{info}"
    );
    assert!(info.contains("some words"), "{info}");
    let json = folder.run("info notes.dpack --json").succeeds().text();
    assert!(json.contains(r#""coding":"multi""#), "{json}");
}
