//! Numbers as people write them: `1,234.5`, `1.234,5`, `1 200`, `1e+05`.

/// What may stand between thousands, besides the point or comma that is not the decimal mark.
const SEPARATORS: [char; 6] = [' ', '\u{a0}', '\u{2009}', '\u{202f}', '\'', '’'];

/// The decimal mark.
#[derive(Clone, Copy, PartialEq, Debug, clap::ValueEnum)]
pub enum Mark {
    #[value(name = ".")]
    Point,
    #[value(name = ",")]
    Comma,
}

/// What a cell means where the decimal mark is not known. Numbers are spelled as by [`plain`].
pub enum Meaning {
    None,
    /// With the mark that it shows, if any.
    One(String, Option<Mark>),
    Two {
        by_point: String,
        by_comma: String,
    },
}

pub fn meaning(cell: &[u8]) -> Meaning {
    match (plain(cell, Mark::Point), plain(cell, Mark::Comma)) {
        (None, None) => Meaning::None,
        (Some(number), None) => Meaning::One(number, Some(Mark::Point)),
        (None, Some(number)) => Meaning::One(number, Some(Mark::Comma)),
        (Some(by_point), Some(by_comma)) if by_point == by_comma => Meaning::One(by_point, None),
        (Some(by_point), Some(by_comma)) => Meaning::Two { by_point, by_comma },
    }
}

/// The decimal mark that some of a column's cells show and none contradicts.
pub fn mark_of<'a>(cells: impl Iterator<Item = &'a [u8]>) -> Option<Mark> {
    let mut marks = cells.filter_map(|cell| match meaning(cell) {
        Meaning::One(_, mark) => mark,
        _ => None,
    });
    marks
        .next()
        .filter(|&first| marks.all(|mark| mark == first))
}

/// The number in `cell`, spelled as `f64` parses it.
pub fn plain(cell: &[u8], mark: Mark) -> Option<String> {
    let text = str::from_utf8(cell).ok()?.trim();
    let (sign, text) = match text.strip_prefix(['-', '−']) {
        Some(rest) => ("-", rest),
        None => ("", text.strip_prefix('+').unwrap_or(text)),
    };
    if ["inf", "infinity"]
        .iter()
        .any(|word| text.eq_ignore_ascii_case(word))
    {
        return Some(format!("{sign}inf"));
    }
    let (mantissa, exponent) = text.split_at(text.find(['e', 'E']).unwrap_or(text.len()));
    let (decimal, thousands) = match mark {
        Mark::Point => ('.', ','),
        Mark::Comma => (',', '.'),
    };
    let (integer, fraction) = mantissa.split_once(decimal).unwrap_or((mantissa, ""));
    let integer = match integer.chars().find(|c| !c.is_ascii_digit()) {
        None => integer.to_owned(),
        Some(c) if exponent.is_empty() && (c == thousands || SEPARATORS.contains(&c)) => {
            ungrouped(integer, c)?
        }
        Some(_) => return None,
    };
    let number = format!("{sign}{integer}.{fraction}{exponent}");
    number.parse::<f64>().is_ok().then_some(number)
}

/// The digits of `1,234,567`, or of `12,34,567` as in India.
fn ungrouped(integer: &str, separator: char) -> Option<String> {
    let groups: Vec<&str> = integer.split(separator).collect();
    let [first, middle @ .., last] = &groups[..] else {
        return None;
    };
    let fits =
        |len| (1..=len).contains(&first.len()) && middle.iter().all(|group| group.len() == len);
    ((fits(3) || fits(2)) && last.len() == 3 && !first.starts_with('0')).then(|| groups.concat())
}

/// The value of a [`plain`] number that is exactly whole, as `12.0` and `1e+05` are.
pub fn whole(number: &str) -> Option<i128> {
    let (mantissa, shift) = match number.split_once(['e', 'E']) {
        Some((mantissa, exponent)) => (mantissa, usize::from(exponent.parse::<u8>().ok()?)),
        None => (number, 0),
    };
    let (integer, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let fraction = fraction.trim_end_matches('0');
    if fraction.len() > shift {
        return None;
    }
    format!("{integer}{fraction:0<shift$}").parse().ok()
}

/// The number in a cell such as `99.5%`.
pub fn before_percent_sign(cell: &[u8]) -> Option<&[u8]> {
    let text = str::from_utf8(cell).ok()?.trim();
    let number = text.strip_suffix(['%', '％'])?.trim_end().as_bytes();
    (!matches!(meaning(number), Meaning::None)).then_some(number)
}

/// Whether a cell looks like a number or a date, and so is no label.
pub fn is_numeric(cell: &[u8]) -> bool {
    let is_part = |byte: &u8| byte.is_ascii_digit() || b"+-.,%".contains(byte);
    let has_digit = cell.iter().any(u8::is_ascii_digit);
    (has_digit && cell.iter().all(is_part))
        || cell.eq_ignore_ascii_case(b"nan")
        || !matches!(meaning(cell), Meaning::None)
        || before_percent_sign(cell).is_some()
}

/// Whether a cell says that there is no number.
pub fn is_missing(cell: &[u8]) -> bool {
    let words = ["", "NA", "N/A", "null"];
    words
        .iter()
        .any(|word| cell.trim_ascii().eq_ignore_ascii_case(word.as_bytes()))
}

#[cfg(test)]
mod tests {
    use super::{Meaning, meaning};

    fn whole(cell: &[u8]) -> Option<u64> {
        match meaning(cell) {
            Meaning::One(number, _) => super::whole(&number)?.try_into().ok(),
            _ => None,
        }
    }

    #[test]
    fn only_exact_and_unambiguous_spellings_count() {
        let max = "1.8446744073709551615e19";
        for (cell, value) in [
            ("007", 7),
            ("12.0", 12),
            ("1e+05", 100_000),
            ("1.20E+01", 12),
            (max, u64::MAX),
            ("1,234,567", 1_234_567),
            ("1.234.567,00", 1_234_567),
            ("12,34,567", 1_234_567),
            ("1\u{202f}200", 1200),
            ("1'200.0", 1200),
            ("12,00", 12),
        ] {
            assert_eq!(whole(cell.as_bytes()), Some(value), "{cell}");
        }
        for cell in [
            "",
            ".",
            "e1",
            "1.5",
            "1.000",
            "1,000",
            "1.25e1",
            "1e-1",
            "-1.0",
            "2e19",
            "+.e1",
            "1.x0e2",
            "1,2,3",
            "1 20",
            "1,234.567,8",
            "0 123",
            "1234 567",
            "1 234,567 890",
            "inf",
        ] {
            assert_eq!(whole(cell.as_bytes()), None, "{cell}");
        }
    }
}
