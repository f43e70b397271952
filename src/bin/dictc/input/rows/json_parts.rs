//! The parts of a JSON document: going to the one that a pointer names (RFC 6901), and finding
//! those that are worth naming.

use std::cmp::Reverse;

use anyhow::{Result, bail, ensure};

use super::json_scanner::Scanner;
use super::json_value::{MAX_DEPTH, describe};
use crate::escape::drives_terminal;

/// Moves to the start of the part. Returns the brackets that close around it, outermost first.
pub fn enter(scanner: &mut Scanner, pointer: &str) -> Result<Vec<u8>> {
    const MAX_SHOWN: usize = 12;
    let mut brackets = Vec::new();
    for token in pointer.split('/').skip(1) {
        let wanted = token.replace("~1", "/").replace("~0", "~");
        let missing = format!("--json-pointer {pointer} finds no {wanted:?} in");
        let [open, close] = match scanner.peek()? {
            Some(b'{') => *b"{}",
            Some(b'[') => *b"[]",
            first => bail!("{missing} {}", describe(first)),
        };
        scanner.expect(open)?;
        let (mut passed, mut keys) = (0u64, Vec::new());
        loop {
            if scanner.take(close)? {
                ensure!(open == b'{', "{missing} an array of length {passed}");
                bail!("{missing} an object that has {keys:?}");
            }
            if passed > 0 {
                scanner.expect(b',')?;
            }
            let key = match open {
                b'{' => scanner.key()?,
                _ => passed.to_string(),
            };
            if key == wanted {
                break;
            }
            keys.extend(Some(key).filter(|_| keys.len() < MAX_SHOWN));
            pass(scanner, 0)?;
            passed += 1;
        }
        brackets.push(close);
    }
    scanner.peek()?;
    Ok(brackets)
}

/// Checks all that follows the part, given the `brackets` from [`enter`].
pub fn leave(scanner: &mut Scanner, brackets: &[u8]) -> Result<()> {
    for &close in brackets.iter().rev() {
        while scanner.take(b',')? {
            if close == b'}' {
                scanner.key()?;
            }
            pass(scanner, 0)?;
        }
        scanner.expect(close)?;
    }
    let next = scanner.peek()?;
    ensure!(
        next.is_none(),
        "found {} after the end of the JSON",
        describe(next)
    );
    Ok(())
}

/// Checks one value of any length, without holding it.
fn pass(scanner: &mut Scanner, depth: usize) -> Result<()> {
    ensure!(
        depth <= MAX_DEPTH,
        "JSON is nested past the limit of {MAX_DEPTH} levels"
    );
    match scanner.peek()? {
        Some(b'[') => scanner.array(|scanner| pass(scanner, depth + 1)),
        Some(b'{') => scanner.object(|scanner, _| pass(scanner, depth + 1)),
        _ => scanner.skip_value(),
    }
}

/// An array or object that has the shape of a file of terms.
pub struct Part {
    pub pointer: String,
    pub items: u64,
}

/// The likeliest parts inside the next value, which lies at `pointer`, as far as it is sound.
pub fn survey(scanner: &mut Scanner, pointer: &str) -> Vec<Part> {
    const MAX_SHOWN: usize = 3;
    let mut parts = Vec::new();
    let _ = collect(scanner, pointer, &mut parts);
    parts.retain(|part| part.pointer != pointer && !part.pointer.contains(drives_terminal));
    // A tokenizer may have more merges than tokens.
    parts.sort_by_key(|part| (!part.pointer.ends_with("/vocab"), Reverse(part.items)));
    parts.truncate(MAX_SHOWN);
    parts
}

fn collect(scanner: &mut Scanner, pointer: &str, parts: &mut Vec<Part>) -> Result<()> {
    /// An object with more members is data, and none of them stands out as a part.
    const MAX_SECTIONS: u64 = 32;
    /// These two bound the depth and the memory.
    const MAX_POINTER_LEN: usize = 200;
    const MAX_PARTS: usize = 10_000;

    let (mut items, mut has_rows, parts_before) = (0, true, parts.len());
    let read = match scanner.peek()? {
        _ if pointer.len() > MAX_POINTER_LEN || parts_before > MAX_PARTS => pass(scanner, 0),
        Some(b'[') => scanner.array(|scanner| {
            items += 1;
            has_rows &= matches!(scanner.peek()?, Some(b'"' | b'n' | b'[' | b'{') | None);
            pass(scanner, 0)
        }),
        Some(b'{') => scanner.object(|scanner, key| {
            items += 1;
            has_rows &= !matches!(scanner.peek()?, Some(b'[' | b'{'));
            if items > MAX_SECTIONS {
                parts.truncate(parts_before);
                return pass(scanner, 0);
            }
            let token = key.replace('~', "~0").replace('/', "~1");
            collect(scanner, &format!("{pointer}/{token}"), parts)
        }),
        _ => scanner.skip_value(),
    };
    if has_rows && items > 0 {
        let pointer = pointer.into();
        parts.push(Part { pointer, items });
    }
    read
}
