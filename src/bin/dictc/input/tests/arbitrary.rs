//! The fuzz target's checks, on a fixed set of random files.

use super::{gzip, harness, utf16};

const PIECES: [&str; 32] = [
    "word", "count", "a", "ż", "12", "0", "\n", "\n", "\r", "\r\n", " ", "\t", ",", ",", ";", "；",
    "\"", "\"\"", "\u{feff}", "sep=", "#", "--", "/", "\\", "[", "]", "{", "}", ":", "\"word\"",
    "1.200", "NA",
];

#[test]
fn random_files_are_read_or_refused_consistently() {
    let mut rng = fastrand::Rng::with_seed(2);
    for round in 0..3000 {
        let text: String = (0..rng.usize(..40))
            .filter_map(|_| rng.choice(PIECES))
            .collect();
        let mut file = match rng.u8(..8) {
            0 => utf16(&text, u16::to_le_bytes),
            1 => gzip(text.as_bytes()),
            _ => text.into_bytes(),
        };
        if rng.u8(..4) == 0 {
            file.insert(rng.usize(..=file.len()), rng.u8(..));
        }
        let step = if round % 100 == 0 {
            harness::STRETCHED
        } else {
            rng.u8(..harness::STRETCHED)
        };
        harness::check(&[&[rng.u8(..), step], &file[..]].concat());
    }
}
