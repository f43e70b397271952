//! What a Hunspell `.aff` file says about the `.dic` file beside it.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::Encoding;

use crate::input::bytes::lookahead::SAMPLE_LEN;
use crate::input::flags::NamedEncoding;
use crate::input::text::Extension;

/// The encoding that the affix file beside a `.dic` file names for them both.
pub fn declared_encoding(path: &Path) -> Option<&'static Encoding> {
    let path = Some(path).filter(|path| Extension::of(path) == Extension::Dic)?;
    let path = Some(path.with_extension("aff")).filter(|path| path.is_file())?;
    let mut start = Vec::new();
    File::open(path)
        .ok()?
        .take(SAMPLE_LEN as u64)
        .read_to_end(&mut start)
        .ok()?;
    let start = String::from_utf8_lossy(&start);
    let mut words = start.lines().map(str::split_whitespace);
    let name =
        words.find_map(|mut words| (words.next() == Some("SET")).then(|| words.next())?)?;
    let name = name
        .trim_start_matches("microsoft-")
        .trim_end_matches("-2533");
    Some(name.parse::<NamedEncoding>().ok()?.encoding)
}
