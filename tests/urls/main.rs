//! The command on URLs. Every server is on loopback, and every run starts with no environment.
#![cfg(feature = "cli")]

#[cfg(feature = "remote")]
mod http;
#[cfg(feature = "remote")]
mod s3;
#[cfg(feature = "remote")]
mod server;
#[cfg(feature = "remote")]
mod servers;
#[allow(dead_code, reason = "the command's other tests use the rest")]
#[path = "../cli/support.rs"]
mod support;

use support::{Folder, Run};

/// Runs the command with these variables and no others.
fn run(folder: &Folder, arguments: &str, variables: &[(&str, &str)]) -> Run {
    let mut command = folder.command(arguments);
    Run::of(command.env_clear().envs(variables.iter().copied()))
}

/// A folder with `t.dictc`, which has many pages and two columns.
#[cfg(feature = "remote")]
fn with_table() -> Folder {
    let (folder, mut rng) = (Folder::new(), fastrand::Rng::with_seed(1));
    let row = |id| format!("w{id:05}{:x}\t{}\tnote{id}\n", rng.u32(..), rng.i16(..));
    folder.write(
        "t.tsv",
        String::from_iter((0..20_000).map(row)) + "zebra\t1\tlast\n",
    );
    let flags = "--column 1 --value n=2:int --value note=3:text";
    folder.run(&format!("build t.tsv {flags}")).succeeds();
    folder
}

/// Asserts that `url` answers as `t.dictc` does.
#[cfg(feature = "remote")]
fn answers_alike(folder: &Folder, url: &str, variables: &[(&str, &str)]) {
    for query in [
        "id zebra a zebras --values",
        "lookup 19999 0 20001 7 --values --json",
        "list --values",
        "list --reverse --limit 17000 --values --json",
        "list --prefix w12 --from w123 --to w127",
        "list --from w1 --count",
        "list --from z --to a",
        "id --pointer zebra",
    ] {
        let local = run(folder, &format!("{query} -d t.dictc"), &[]);
        let remote = run(folder, &format!("{query} -d {url}"), variables);
        assert_eq!((remote.status, remote.stderr), (local.status, local.stderr));
        assert!(remote.stdout == local.stdout, "{query}");
    }
}

#[test]
fn commands_that_need_the_whole_file_say_so() {
    let url = "http://me:hush@127.0.0.1:1/w.dictc?signature=hush";
    for command in [
        "info",
        "verify",
        "merge -o x",
        "suggest a -d",
        "search --fuzzy a -d",
    ] {
        let run = run(&Folder::new(), &format!("{command} {url}"), &[]).fails();
        let run = run.says("http://127.0.0.1:1/w.dictc: this command needs the whole file");
        assert!(!run.stderr.contains("hush"));
    }
}

#[test]
#[cfg(not(feature = "remote"))]
fn a_build_without_the_feature_says_what_to_do() {
    let run = run(&Folder::new(), "id a -d s3://bucket/key", &[]);
    run.fails().says("--features remote");
}
