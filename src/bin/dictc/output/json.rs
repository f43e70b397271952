//! The pieces of a line of JSON.

use std::io::{self, Write};

use dictc::Value;

use super::Stdout;

pub fn number(out: &mut Stdout, number: Option<u64>) -> io::Result<()> {
    match number {
        Some(number) => out.number(number),
        None => out.write_all(b"null"),
    }
}

pub fn string(out: &mut Stdout, text: &str) -> io::Result<()> {
    if !out.is_terminal {
        return Ok(serde_json::to_writer(out, text)?);
    }
    // JSON lets DEL, C1 controls and marks of direction pass, and a terminal would obey them.
    serde_json::to_string(text)?
        .chars()
        .try_for_each(|c| match crate::escape::drives_terminal(c) {
            true => write!(out, "\\u{:04x}", u32::from(c)),
            false => write!(out, "{c}"),
        })
}

/// Writes `bytes` under `key`, or under "hex" if they are not UTF-8.
pub fn bytes_member(out: &mut Stdout, key: &str, bytes: &[u8]) -> io::Result<()> {
    let Ok(text) = str::from_utf8(bytes) else {
        return hex_member(out, bytes);
    };
    write!(out, "\"{key}\":")?;
    string(out, text)
}

fn hex_member(out: &mut Stdout, bytes: &[u8]) -> io::Result<()> {
    out.write_all(b"\"hex\":\"")?;
    (bytes.iter()).try_for_each(|byte| write!(out, "{byte:02x}"))?;
    out.write_all(b"\"")
}

pub fn value(out: &mut Stdout, value: Value) -> io::Result<()> {
    match value {
        Value::Text(bytes) => match str::from_utf8(bytes) {
            Ok(text) => string(out, text),
            Err(_) => {
                out.write_all(b"{")?;
                hex_member(out, bytes)?;
                out.write_all(b"}")
            }
        },
        // JSON has no number for these.
        Value::Float(number) if !number.is_finite() => write!(out, "\"{value}\""),
        _ => out.value(value),
    }
}
