//! What a Hunspell `.aff` file says about the `.dic` file beside it: the encoding, and which flags
//! mark a stem as no word.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

use crate::input::flags::NamedEncoding;
use crate::input::text::encoding::Charset;

/// The most of an affix file that is read.
const MAX_LEN: u64 = 64 << 20;

/// What a stem's flags make of it.
#[derive(Clone, Copy, PartialEq)]
pub enum Standing {
    Word,
    /// A listed misspelling: `FORBIDDENWORD`.
    Forbidden,
    /// A word only with an affix or in a compound: `NEEDAFFIX` or `ONLYINCOMPOUND`.
    Fragment,
}

/// How `FLAG` says that a stem's flags are written.
enum FlagForm {
    Character,
    TwoBytes,
    Numbers,
}

pub struct Affixes {
    pub charset: Option<Charset>,
    /// That of the flags below, which are as the file has them.
    flag_encoding: &'static Encoding,
    form: FlagForm,
    /// The sets of flags that `AF` numbers from 1. Item 0 is their count, which `AF` gives first.
    aliases: Vec<Vec<u8>>,
    /// The flags that make a stem no word.
    marks: Vec<(Vec<u8>, Standing)>,
}

impl Affixes {
    pub fn beside(dic: &Path) -> Option<Self> {
        let mut paths = ["aff", "AFF"].map(|it| dic.with_extension(it)).into_iter();
        let file = File::open(paths.find(|path| path.is_file())?).ok()?;
        let mut bytes = Vec::new();
        file.take(MAX_LEN).read_to_end(&mut bytes).ok()?;
        Some(Self::parse(
            bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&bytes),
        ))
    }

    fn parse(bytes: &[u8]) -> Self {
        let (mut charset, mut form) = (None, FlagForm::Character);
        let (mut aliases, mut marks) = (Vec::new(), Vec::new());
        for line in bytes.split(|byte| b"\r\n".contains(byte)) {
            let mut words = line
                .split(u8::is_ascii_whitespace)
                .filter(|it| !it.is_empty());
            let [keyword, argument] = [(); 2].map(|()| words.next().unwrap_or_default());
            match (keyword, argument) {
                (b"AF", flags) => aliases.push(flags.to_vec()),
                (_, b"") => {}
                (b"SET", name) => charset = charset.or(charset_named(name)),
                (b"FLAG", b"long") => form = FlagForm::TwoBytes,
                (b"FLAG", b"num") => form = FlagForm::Numbers,
                (b"FORBIDDENWORD", flag) => marks.insert(0, (flag.to_vec(), Standing::Forbidden)),
                (b"NEEDAFFIX" | b"PSEUDOROOT" | b"ONLYINCOMPOUND", flag) => {
                    marks.push((flag.to_vec(), Standing::Fragment));
                }
                _ => {}
            }
        }
        let flag_encoding = match charset {
            _ if str::from_utf8(bytes).is_ok() => UTF_8,
            Some(Charset::Web(encoding)) => encoding,
            _ => WINDOWS_1252,
        };
        Self {
            charset,
            flag_encoding,
            form,
            aliases,
            marks,
        }
    }

    /// `flags` is the decoded text after a stem's slash.
    pub fn standing(&self, flags: &[u8]) -> Standing {
        let text = String::from_utf8_lossy(flags);
        let encoded = self.flag_encoding.encode(&text).0;
        let alias = number(flags).filter(|&index| index > 0);
        let flags = match alias.and_then(|index| self.aliases.get(index)) {
            Some(flags) => &flags[..],
            None => &encoded[..],
        };
        let mark = self.marks.iter().find(|(flag, _)| self.has(flags, flag));
        mark.map_or(Standing::Word, |&(_, standing)| standing)
    }

    fn has(&self, flags: &[u8], flag: &[u8]) -> bool {
        match self.form {
            FlagForm::Character => memchr::memmem::find(flags, flag).is_some(),
            FlagForm::TwoBytes => flags.chunks(2).any(|it| it == flag),
            FlagForm::Numbers => {
                let mut numbers = flags.split(|&byte| byte == b',').filter_map(number);
                numbers.any(|it| Some(it) == number(flag))
            }
        }
    }
}

fn number(digits: &[u8]) -> Option<usize> {
    str::from_utf8(digits).ok()?.parse().ok()
}

fn charset_named(name: &[u8]) -> Option<Charset> {
    let name = str::from_utf8(name).ok()?;
    if name.eq_ignore_ascii_case("ISCII-DEVANAGARI") {
        return Some(Charset::Iscii);
    }
    Some(Charset::Web(name.parse::<NamedEncoding>().ok()?.encoding))
}
