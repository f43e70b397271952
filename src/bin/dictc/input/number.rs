//! Numbers in a table's cells.

/// The value of a cell that is exactly a whole number, though programs may spell it `12.0` or
/// `1e+05`.
pub fn whole(cell: &[u8]) -> Option<u64> {
    let text = str::from_utf8(cell.trim_ascii()).ok()?;
    text.parse().ok().or_else(|| whole_decimal(text))
}

fn whole_decimal(text: &str) -> Option<u64> {
    let (mantissa, exponent) = match text.split_once(['e', 'E']) {
        Some((mantissa, exponent)) => (mantissa, Some(exponent.parse::<u8>().ok()?)),
        None => (text, None),
    };
    let (integer, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    // In much of the world, 1.000 is a thousand.
    if integer.parse::<u64>().is_err() || (fraction.len() == 3 && exponent.is_none()) {
        return None;
    }
    let (shift, fraction) = (
        usize::from(exponent.unwrap_or(0)),
        fraction.trim_end_matches('0'),
    );
    if fraction.len() > shift {
        return None;
    }
    format!("{integer}{fraction:0<shift$}").parse().ok()
}

/// Whether a cell is a number of any kind.
pub fn is_numeric(cell: &[u8]) -> bool {
    cell.iter().any(u8::is_ascii_digit)
        && cell
            .iter()
            .all(|byte| byte.is_ascii_digit() || b"+-.,".contains(byte))
}

#[cfg(test)]
mod tests {
    use super::whole;

    #[test]
    fn only_exact_and_unambiguous_spellings_count() {
        let max = "1.8446744073709551615e19";
        for (cell, value) in [
            ("007", 7),
            ("12.0", 12),
            ("1e+05", 100_000),
            ("1.20E+01", 12),
            (max, u64::MAX),
        ] {
            assert_eq!(whole(cell.as_bytes()), Some(value), "{cell}");
        }
        for cell in [
            "", ".", "e1", "1.5", "1.000", "1,000", "1.25e1", "1e-1", "-1.0", "2e19", "+.e1",
            "1.x0e2",
        ] {
            assert_eq!(whole(cell.as_bytes()), None, "{cell}");
        }
    }
}
