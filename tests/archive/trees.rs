//! Trees of files, links and folders.

use std::ffi::OsStr;
use std::fs::{self, Permissions};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
use std::path::{Path, PathBuf};

use dictc::archive::{Archive, PackOptions, Unpacker};
use filetime::FileTime;
use tempfile::tempdir;

fn pack(path: &Path) -> Vec<u8> {
    let mut bytes = Vec::new();
    let packer = PackOptions::new().start(&mut bytes).unwrap();
    packer.add_path(path).unwrap().finish().unwrap();
    bytes
}

fn extract(bytes: &[u8], folder: &Path) -> dictc::Result<Unpacker> {
    Unpacker::new(folder)?.extract(Archive::new(bytes)?)
}

fn write(path: PathBuf, contents: &str) {
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, contents).unwrap();
}

/// Each name below `root`, with its mode, time, and contents or target.
fn describe(root: &Path) -> Vec<String> {
    let walk = walkdir::WalkDir::new(root).sort_by_file_name().into_iter();
    let lines = walk.flatten().map(|found| {
        let (path, metadata) = (found.path(), found.metadata().unwrap());
        let (mode, time) = (metadata.mode(), (metadata.mtime(), metadata.mtime_nsec()));
        let held = (
            fs::read_link(path).ok(),
            metadata.is_file().then(|| fs::read(path).unwrap()),
        );
        format!("{:?} {mode:o} {time:?} {held:?}", path.strip_prefix(root))
    });
    lines.collect()
}

#[test]
fn a_tree_comes_back_exactly() {
    let (from, to) = (tempdir().unwrap(), tempdir().unwrap());
    let root = from.path().join("tree");
    let long = "长".repeat(60);
    let full_field = "x".repeat(100 - "tree/".len());
    for name in [
        "locked/a",
        "唐诗/żółw\n.txt",
        &format!("{long}/{long}"),
        &full_field,
    ] {
        write(root.join(name), name);
    }
    write(root.join("empty"), "");
    // Some file systems take only UTF-8.
    let _ = fs::write(root.join(OsStr::from_bytes(b"\xff")), "latin");
    fs::create_dir(root.join("hollow")).unwrap();
    for (name, target) in [
        ("untidy", ".//locked/./a"),
        ("dangling", &long),
        ("up", ".."),
    ] {
        symlink(target, root.join(name)).unwrap();
    }
    for (name, mode, seconds) in [
        ("empty", 0o751, -86_400),
        ("locked", 0o555, 0),
        ("hollow", 0o700, 1 << 33),
    ] {
        let path = root.join(name);
        filetime::set_file_mtime(&path, FileTime::from_unix_time(seconds, 123_456_789)).unwrap();
        fs::set_permissions(path, Permissions::from_mode(mode)).unwrap();
    }

    extract(&pack(&root), to.path())
        .unwrap()
        .commit(false)
        .unwrap();
    assert_eq!(describe(&to.path().join("tree")), describe(&root));
    extract(&pack(&root), to.path())
        .unwrap()
        .commit(true)
        .unwrap();
    assert_eq!(describe(&to.path().join("tree")), describe(&root));
    assert_eq!(fs::read_dir(&to).unwrap().count(), 1);
    for folder in [&from, &to] {
        fs::set_permissions(
            folder.path().join("tree/locked"),
            Permissions::from_mode(0o755),
        )
        .unwrap();
    }
}

#[test]
fn folders_merge_and_links_in_the_way_are_replaced_not_followed() {
    let [from, to, outside] = [(); 3].map(|()| tempdir().unwrap());
    let (root, restored) = (from.path().join("tree"), to.path().join("tree"));
    for name in ["a", "b", "c/d"] {
        write(root.join(name), "new");
    }
    write(restored.join("a"), "old");
    write(restored.join("mine"), "old");
    write(outside.path().join("b"), "old");
    symlink(outside.path().join("b"), restored.join("b")).unwrap();
    symlink(&outside, restored.join("c")).unwrap();
    let (packed, before, untouched) = (pack(&root), describe(&restored), describe(outside.path()));

    let unpacker = extract(&packed, to.path()).unwrap();
    assert_eq!(
        unpacker.conflicts(),
        ["a", "b", "c"].map(|name| restored.join(name))
    );
    assert!(unpacker.commit(false).is_err());
    assert_eq!(describe(&restored), before);

    extract(&packed, to.path()).unwrap().commit(true).unwrap();
    let read = |name| fs::read_to_string(restored.join(name)).unwrap();
    assert_eq!(
        ["a", "b", "c/d", "mine"].map(read),
        ["new", "new", "new", "old"]
    );
    assert_eq!(describe(outside.path()), untouched);
}

#[test]
fn a_failure_past_the_checks_lists_exactly_what_changed() {
    let (from, to) = (tempdir().unwrap(), tempdir().unwrap());
    let restored = |name| to.path().join("tree").join(name);
    for name in ["a", "b", "deep/c"] {
        write(from.path().join("tree").join(name), "new");
    }
    write(restored("a"), "old");
    write(restored("deep/other"), "old");
    let unpacker = extract(&pack(&from.path().join("tree")), to.path()).unwrap();
    write(restored("deep/c/in the way"), "late");

    let Err(dictc::Error::PartlyUnpacked { cause, changed, .. }) = unpacker.commit(true) else {
        panic!("the folder in the way went unnoticed");
    };
    assert!(cause.to_string().contains("deep/c"), "{cause}");
    assert_eq!(changed, ["a", "b"].map(restored));
    assert!(changed.iter().all(|path| fs::read(path).unwrap() == b"new"));
}

#[test]
fn a_file_never_replaces_a_folder() {
    let (from, to) = (tempdir().unwrap(), tempdir().unwrap());
    write(from.path().join("name"), "new");
    write(to.path().join("name/kept"), "old");
    let refusal = extract(&pack(&from.path().join("name")), to.path()).unwrap_err();
    assert!(
        refusal
            .to_string()
            .ends_with("name: a folder is in the way")
    );
}

#[test]
fn names_that_could_not_be_unpacked_are_not_packed() {
    let add_all = |names: &[&str]| {
        let packer = PackOptions::new().start(Vec::new()).unwrap();
        let added = names
            .iter()
            .try_fold(packer, |packer, name| packer.add_stream(name, &b""[..]));
        added.is_ok()
    };
    assert!(add_all(&["a/b", "a.b", "a/c", "b"]));
    for names in [
        &["a", "a"][..],
        &["a", "a/b"],
        &["a/b", "a.b", "a"],
        &["../a"],
        &["/a"],
        &[""],
    ] {
        assert!(!add_all(names), "{names:?}");
    }
}
