mod advice;
mod arbitrary;
mod comments;
mod harness;
mod hunspell;
mod json;
mod lists;
mod quotes;
mod tables;
mod trials;
mod values;

use harness::{Collected, read};

impl Collected {
    /// Terms and values as `term=1=2`, with bars between them.
    fn text(&self) -> String {
        let rows = self.terms.iter().zip(&self.values).map(|(term, values)| {
            let term = String::from_utf8_lossy(term).into_owned();
            values
                .iter()
                .fold(term, |row, value| format!("{row}={value}"))
        });
        rows.collect::<Vec<_>>().join("|")
    }

    #[track_caller]
    fn noting(self, part: &str) -> Self {
        assert!(
            self.notes.iter().any(|note| note.contains(part)),
            "no {part:?} in {:?}",
            self.notes
        );
        self
    }

    #[track_caller]
    fn not_noting(self, part: &str) -> Self {
        assert!(
            self.notes.iter().all(|note| !note.contains(part)),
            "{part:?} in {:?}",
            self.notes
        );
        self
    }
}

#[track_caller]
fn accept(file: impl AsRef<[u8]>, name: &str, flags: &str) -> Collected {
    read(file.as_ref(), name, flags).unwrap()
}

#[track_caller]
fn refuse(file: impl AsRef<[u8]>, name: &str, flags: &str, parts: &[&str]) {
    let message = format!("{:#}", read(file.as_ref(), name, flags).unwrap_err());
    for part in parts {
        assert!(message.contains(part), "no {part:?} in {message:?}");
    }
}

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    std::io::Write::write_all(&mut encoder, bytes).unwrap();
    encoder.finish().unwrap()
}
