//! `scan`: the terms that occur in a text, a piece of it at a time.

use pyo3::prelude::*;
use pyo3::pybacked::{PyBackedBytes, PyBackedStr};
use pyo3::types::{PyList, PyString};

use crate::convert::text;

/// The bytes scanned at a time. Between two pieces, Python gets the matches and can raise Ctrl-C.
const PIECE_LEN: usize = 64 << 10;
/// Getting the GIL back can take longer than scanning this many bytes.
const SHORT: usize = 4 << 10;

/// `overlapping`, `anywhere` and `fold`.
pub type Rules = (bool, bool, bool);

enum Text {
    Bytes(PyBackedBytes),
    Str(PyBackedStr),
    /// A `str` with surrogates: its bytes, and the same with `?` for each escaped one.
    Escaped(Vec<u8>, Vec<u8>),
}

impl Text {
    fn new(object: &Bound<'_, PyAny>) -> PyResult<Self> {
        let Ok(string) = object.cast::<PyString>() else {
            let bytes = object.extract().map_err(PyErr::from);
            return bytes
                .map(Self::Bytes)
                .or_else(|error| crate::convert::key(object).and(Err(error)));
        };
        if let Ok(string) = string.clone().try_into() {
            return Ok(Self::Str(string));
        }
        let encoded: PyBackedBytes =
            (string.call_method1("encode", ("utf-8", "surrogatepass"))?).extract()?;
        let (mut rest, mut bytes, mut masked) = (&encoded[..], Vec::new(), Vec::new());
        loop {
            let (byte, mask);
            (byte, mask, rest) = match rest {
                [] => return Ok(Self::Escaped(bytes, masked)),
                // U+DC80 to U+DCFF.
                [0xED, high @ (0xB2 | 0xB3), low, rest @ ..] => {
                    (high << 6 | low & 0x3F, b'?', rest)
                }
                [byte, rest @ ..] => (*byte, *byte, rest),
            };
            bytes.push(byte);
            masked.push(mask);
        }
    }

    fn bytes(&self) -> &[u8] {
        match self {
            Self::Bytes(bytes) => bytes,
            Self::Str(string) => string.as_bytes(),
            Self::Escaped(bytes, _) => bytes,
        }
    }

    /// Python's `len` of the part between two offsets.
    fn len_between(&self, start: usize, end: usize) -> usize {
        let utf8 = match self {
            Self::Bytes(_) => return end - start,
            Self::Str(string) => string.as_bytes(),
            Self::Escaped(_, masked) => masked,
        };
        utf8[start..end]
            .iter()
            .filter(|&&byte| byte & 0xC0 != 0x80)
            .count()
    }
}

/// Scans one text after another, and gets quicker as it does.
#[pyclass(module = "dictc._native")]
pub struct Scanner {
    scanner: dictc::Scanner,
    /// `None` once it has all been scanned.
    text: Option<Text>,
    fed: usize,
    /// Where the last match starts: in bytes, and as Python's index.
    last: (usize, usize),
}

impl Scanner {
    pub fn new(scanner: dictc::Scanner, (overlapping, anywhere, fold): Rules) -> Self {
        Self {
            scanner: scanner
                .overlapping(overlapping)
                .anywhere(anywhere)
                .fold(fold),
            text: None,
            fed: 0,
            last: (0, 0),
        }
    }
}

#[pymethods]
impl Scanner {
    /// Takes the next text. The last must have been scanned to its end.
    fn start(&mut self, text: &Bound<'_, PyAny>) -> PyResult<()> {
        (self.text, self.fed, self.last) = (Some(Text::new(text)?), 0, (0, 0));
        Ok(())
    }

    /// A tuple of the start, end, ID and term for each match in the next piece; `None` at the end.
    fn next_matches<'py>(&mut self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyList>>> {
        let Some(whole) = self.text.take() else {
            return Ok(None);
        };
        let rest = &whole.bytes()[self.fed..];
        let (mut found, mut terms, is_last) = (Vec::new(), Vec::new(), rest.len() <= PIECE_LEN);
        let keep = |it: dictc::Occurrence| {
            found.push((
                it.start as usize,
                it.end as usize,
                it.id,
                terms.len()..terms.len() + it.term.len(),
            ));
            terms.extend_from_slice(it.term);
        };
        let scanner = &mut self.scanner;
        match rest.len() {
            ..=SHORT => scanner.scan(rest, keep),
            _ if is_last => py.detach(|| scanner.scan(rest, keep)),
            _ => py.detach(|| scanner.feed(&rest[..PIECE_LEN], keep)),
        }
        let list = PyList::empty(py);
        for (start, end, id, term) in found {
            let index = self.last.1 + whole.len_between(self.last.0, start);
            self.last = (start, index);
            list.append((
                index,
                index + whole.len_between(start, end),
                id,
                text(py, &terms[term])?,
            ))?;
        }
        (self.text, self.fed) = ((!is_last).then_some(whole), self.fed + PIECE_LEN);
        Ok(Some(list))
    }
}
