//! The tree as a tar stream.
//!
//! It is GNU tar with three changes: a header's spare bytes hold the nanoseconds of its time, a
//! file of unknown size comes in pieces, and no zeros mark the end.

mod read;
mod write;

use std::borrow::Cow;
use std::ops::Range;
use std::path::{Component, Path, PathBuf};

use filetime::FileTime;

pub use read::Entry;
pub(super) use read::for_each_entry;
pub(super) use write::EntryWriter;

/// The type of an entry whose contents go on in the next.
const PIECE: u8 = b'P';
/// Where in a header the nanoseconds are.
const NANOSECONDS: Range<usize> = 500..504;
const MAX_NAME_LEN: u64 = 1 << 16;

/// What an [`Entry`] is.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EntryKind {
    /// A regular file.
    File,
    /// A folder. What it holds are entries of their own.
    Folder,
    /// A symbolic link, with its target.
    Link(PathBuf),
}

/// What is kept about a file besides its name and contents.
#[derive(Clone, Copy)]
pub(super) struct Attributes {
    pub(super) mode: u32,
    pub(super) modified: FileTime,
}

/// Whether `name` stays inside any folder that it is joined to, links aside.
pub(super) fn is_contained(name: &Path) -> bool {
    let is_plain = |part| match part {
        Component::Normal(part) => !cfg!(windows) || is_plain_on_windows(&part.to_string_lossy()),
        _ => false,
    };
    name.file_name().is_some() && name.components().all(is_plain)
}

/// Whether Windows takes one part of a path for a name in the folder before it, and not for a
/// drive (`C:x`), a hidden stream (`a:b`), a device (`nul.txt`) or another name (`.. `).
fn is_plain_on_windows(part: &str) -> bool {
    let stem = part.split('.').next().unwrap_or(part);
    let stem = stem.trim_end_matches(' ').to_ascii_uppercase();
    let is_device = match stem.strip_suffix(char::is_numeric) {
        Some(port) => matches!(port, "COM" | "LPT"),
        None => matches!(&*stem, "AUX" | "CON" | "CONIN$" | "CONOUT$" | "NUL" | "PRN"),
    };
    !is_device && !part.contains([':', '\\']) && !part.ends_with(['.', ' '])
}

#[cfg(unix)]
fn path_to_bytes(path: &Path) -> Cow<'_, [u8]> {
    std::os::unix::ffi::OsStrExt::as_bytes(path.as_os_str()).into()
}

#[cfg(not(unix))]
fn path_to_bytes(path: &Path) -> Cow<'_, [u8]> {
    path.to_string_lossy()
        .replace('\\', "/")
        .into_bytes()
        .into()
}

#[cfg(unix)]
fn bytes_to_path(bytes: Vec<u8>) -> PathBuf {
    <std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(bytes).into()
}

#[cfg(not(unix))]
fn bytes_to_path(bytes: Vec<u8>) -> PathBuf {
    String::from_utf8_lossy(&bytes).into_owned().into()
}

#[cfg(test)]
mod tests {
    use super::is_plain_on_windows;

    #[test]
    fn windows_reads_more_into_a_name() {
        for part in [
            "C:x", "C:", "a:stream", "..\\x", ".. ", "...", "a.", "NUL", "con .txt", "COM1", "lpt²",
        ] {
            assert!(!is_plain_on_windows(part), "{part}");
        }
        for part in [
            "a",
            ".git",
            "a..b",
            "C",
            "console",
            "com",
            "com10",
            "唐诗.txt",
        ] {
            assert!(is_plain_on_windows(part), "{part}");
        }
    }
}
