//! Term lists, read from files.

use std::io::ErrorKind;
use std::path::Path;

use anyhow::{Context, Result};

/// Terms that lie side by side in memory, so that fetching the next costs no cache miss.
///
/// Their buffer lives to the end of the run, which spares every contender a lifetime.
pub struct Terms {
    pub bytes: Vec<&'static [u8]>,
    /// The same terms if all are UTF-8: validated here, so that no contender is timed on it.
    pub text: Option<Vec<&'static str>>,
}

impl Terms {
    pub fn new(terms: &[impl AsRef<[u8]>]) -> Self {
        let joined: Vec<u8> = terms.iter().flat_map(AsRef::as_ref).copied().collect();
        let mut rest: &'static [u8] = joined.leak();
        let bytes: Vec<_> = terms
            .iter()
            .filter_map(|term| rest.split_off(..term.as_ref().len()))
            .collect();
        let text = bytes.iter().map(|term| str::from_utf8(term).ok()).collect();
        Terms { bytes, text }
    }

    pub fn len(&self) -> usize {
        self.bytes.len()
    }
}

/// The distinct lines of a file, in byte order.
pub struct List {
    /// The file's name without its extension.
    pub name: String,
    pub terms: Terms,
}

impl List {
    /// Reads one term per line, or per word if the file is a single line.
    /// A file that is absent or has no terms is skipped, with a note.
    pub fn read(path: &Path) -> Result<Option<List>> {
        let content = match std::fs::read(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => {
                eprintln!("skipping {}: no such file", path.display());
                return Ok(None);
            }
            read => read.with_context(|| format!("cannot read {}", path.display()))?,
        };
        let has_lines = content.trim_ascii().contains(&b'\n');
        let separator = if has_lines { b'\n' } else { b' ' };
        let mut terms: Vec<&[u8]> = content
            .split(|&byte| byte == separator || byte == b'\n')
            .map(|line| line.strip_suffix(b"\r").unwrap_or(line))
            .filter(|term| !term.is_empty())
            .collect();
        if terms.is_empty() {
            eprintln!("skipping {}: no terms", path.display());
            return Ok(None);
        }
        terms.sort_unstable();
        terms.dedup();
        let name = path.file_stem().unwrap_or_default().display().to_string();
        let terms = Terms::new(&terms);
        Ok(Some(List { name, terms }))
    }

    /// The size of the list as a file of lines.
    pub fn size(&self) -> usize {
        self.terms.bytes.iter().map(|term| term.len() + 1).sum()
    }
}
