//! Everything the command prints: results on standard output, the rest on standard error.

mod json;
mod occurrences;
mod records;
mod suggestions;

use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, StdoutLock, Write};

use dictc::Value;

use crate::escape::Escaped;

pub use records::{Printer, Record, Show, Style};

/// Buffered standard output. Flush it at the end, or a failed write goes unnoticed.
pub struct Stdout {
    out: BufWriter<StdoutLock<'static>>,
    is_terminal: bool,
}

impl Stdout {
    pub fn new() -> Self {
        let out = io::stdout().lock();
        Self {
            is_terminal: out.is_terminal(),
            out: BufWriter::with_capacity(64 << 10, out),
        }
    }

    /// Writes a user's bytes: escaped on a terminal, unchanged anywhere else.
    pub fn text(&mut self, bytes: &[u8]) -> io::Result<()> {
        if self.is_terminal {
            write!(self, "{}", Escaped(bytes))
        } else {
            self.write_all(bytes)
        }
    }

    pub fn number(&mut self, number: u64) -> io::Result<()> {
        self.write_all(itoa::Buffer::new().format(number).as_bytes())
    }

    pub fn value(&mut self, value: Value) -> io::Result<()> {
        match value {
            Value::Uint(number) => self.number(number),
            Value::Text(text) => self.text(text),
            _ => write!(self, "{value}"),
        }
    }
}

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.out.write(bytes).map_err(name_stdout)
    }

    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.out.write_all(bytes).map_err(name_stdout)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush().map_err(name_stdout)
    }
}

#[cold]
fn name_stdout(error: io::Error) -> io::Error {
    io::Error::new(
        error.kind(),
        format!("cannot write to standard output: {error}"),
    )
}

/// Prints a remark or an error on standard error.
pub fn note(message: impl Display) {
    summary(format_args!("dictc: {message}"));
}

/// Prints a line on standard error, with no prefix.
pub fn summary(line: impl Display) {
    // A message may hold a file's name, which may come from a stranger's archive.
    let escape = |line: &str| format!("{}\n", Escaped(line.as_bytes()));
    let text: String = line.to_string().split('\n').map(escape).collect();
    // With standard error gone there is nowhere to complain, and the work itself is unharmed.
    let _ = io::stderr().write_all(text.as_bytes());
}

/// A count with its noun: "1 term", "87,980 terms".
pub fn counted(count: u64, noun: &str) -> String {
    let plural = if count == 1 { "" } else { "s" };
    format!("{} {noun}{plural}", indicatif::HumanCount(count))
}
