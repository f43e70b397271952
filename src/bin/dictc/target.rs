//! What `build` and `merge` share: the flags that shape a dictionary, and writing it.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::str::FromStr;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use dictc::{Builder, Coding, Dictionary, Layout, Options};

use crate::destination::{self, Destination, Staged};
use crate::output::{self, counted};
use crate::{input, progress};

#[derive(clap::Args)]
#[command(next_help_heading = "Dictionary")]
pub struct Target {
    /// Front-coded blocks, or a succinct trie that also has pointers
    #[arg(long, default_value_t, value_parser = one_of(Layout::ALL, Layout::name))]
    pub layout: Layout,

    /// Terms per block of the front layout: more is smaller and slower [default: chosen]
    #[arg(short = 'k', value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    block_size: Option<u32>,

    /// Bytes as they are, Huffman codes for bytes, or for learned symbols
    #[arg(long, default_value_t, value_parser = one_of(Coding::ALL, Coding::name))]
    coding: Coding,

    /// Add about 4.5 bytes a term that make `id` several times faster for absent terms
    #[arg(long)]
    hash_index: bool,

    /// Add an index, about as large as the terms, for searching from the middle of them
    #[arg(long)]
    infix_index: bool,

    /// Add the terms spelled backwards, which makes `suggest` and `search --fuzzy` far quicker
    #[arg(long)]
    typo_index: bool,

    /// What sorting and building may hold, such as 256M; the rest spills to $TMPDIR
    #[arg(long, value_name = "SIZE", default_value = "1G", value_parser = parse_size)]
    memory: usize,

    /// The most threads that sort and encode [default: one for each core]
    #[arg(long, value_name = "N", value_parser = parse_threads)]
    threads: Option<usize>,

    /// Replace a file even if it is not a dictionary
    #[arg(short = 'y', long)]
    force: bool,
}

impl Target {
    pub fn options(&self) -> Result<Options> {
        let options = Options::new(self.layout)
            .coding(self.coding)
            .hash_index(self.hash_index)
            .infix_index(self.infix_index)
            .typo_index(self.typo_index)
            .memory(self.memory)
            .threads(self.threads.unwrap_or(usize::MAX));
        let Some(terms) = self.block_size else {
            return Ok(options);
        };
        ensure!(
            self.layout == Layout::Front,
            "-k applies only to --layout front"
        );
        Ok(options.block_size(terms))
    }

    /// The flags of the indexes that `input` has and the output will not.
    pub fn dropped_indexes(&self, input: &Dictionary) -> impl Iterator<Item = &'static str> {
        let indexes = [
            ("--hash-index", input.has_hash_index(), self.hash_index),
            ("--infix-index", input.has_infix_index(), self.infix_index),
            ("--typo-index", input.has_typo_index(), self.typo_index),
        ];
        (indexes.into_iter()).filter_map(|(flag, had, has)| (had && !has).then_some(flag))
    }

    /// Checks the output before the long work, so that a bad path is reported at once.
    pub fn start<'a>(&self, path: &'a Path) -> Result<Output<'a>> {
        self.check_replaceable(path, "a dictionary", input::is_dictionary)?;
        Destination::probe(path)?;
        Ok(Output {
            path,
            started: Instant::now(),
        })
    }

    /// Short of `-y`, a file may only replace one of its own kind.
    pub fn check_replaceable(
        &self,
        path: &Path,
        kind: &str,
        is_of_kind: fn(&[u8]) -> bool,
    ) -> Result<()> {
        if !self.force && destination::is_taken(path) {
            let mut start = Vec::new();
            destination::resolve(path)
                .and_then(File::open)
                .and_then(|file| file.take(4096).read_to_end(&mut start))
                .with_context(|| format!("cannot read {}; -y replaces it", path.display()))?;
            ensure!(
                is_of_kind(&start),
                "{} exists and is not {kind}; -y replaces it",
                path.display()
            );
        }
        Ok(())
    }
}

/// A dictionary file in the making.
pub struct Output<'a> {
    path: &'a Path,
    started: Instant,
}

impl Output<'_> {
    /// Writes the dictionary, names it together with its `companions`, and prints the summary.
    pub fn finish(self, builder: Builder, input_len: u64, companions: Vec<Staged>) -> Result<()> {
        let terms = builder.len();
        let mut file = Destination::create(self.path)?;
        let spinner = progress::spinner("Encoding");
        let len = builder.write_to(&mut file);
        let len = len.map_err(|error| destination::explain(error, self.path))?;
        destination::commit_all(companions.into_iter().chain(file.close()?))?;
        drop(spinner);

        let share = match input_len {
            0 => "no input".to_owned(),
            _ => format!("{:.1}% of the input", 100.0 * len as f64 / input_len as f64),
        };
        output::summary(format_args!(
            "{}: {}, {} ({share}) in {:.2} s",
            self.path.display(),
            counted(terms, "term"),
            counted(len, "byte"),
            self.started.elapsed().as_secs_f64()
        ));
        Ok(())
    }
}

/// Parses one of the library's enums, which know nothing of clap.
pub fn one_of<T>(choices: &[T], name: fn(T) -> &'static str) -> impl TypedValueParser<Value = T>
where
    T: Copy + Send + Sync + FromStr<Err = dictc::Error> + 'static,
{
    PossibleValuesParser::new(choices.iter().copied().map(name)).try_map(|chosen| chosen.parse())
}

fn parse_threads(text: &str) -> Result<usize, &'static str> {
    let threads = text.parse().ok().filter(|&threads| threads > 0);
    threads.ok_or("expected a number of threads, at least 1")
}

fn parse_size(text: &str) -> Result<usize, &'static str> {
    const EXPECTED: &str = "expected a size such as 256M or 2G";
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let shift = match unit.to_ascii_lowercase().as_str() {
        "" | "b" => 0,
        "k" | "kb" | "kib" => 10,
        "m" | "mb" | "mib" => 20,
        "g" | "gb" | "gib" => 30,
        "t" | "tb" | "tib" => 40,
        _ => return Err(EXPECTED),
    };
    let bytes = number.trim().parse::<f64>().map_err(|_| EXPECTED)? * (1u64 << shift) as f64;
    if bytes >= 1.0 {
        Ok(bytes as usize)
    } else {
        Err(EXPECTED)
    }
}

#[cfg(test)]
mod tests {
    use super::parse_size;

    #[test]
    fn sizes_have_binary_units() {
        assert_eq!(parse_size("256M"), Ok(256 << 20));
        assert_eq!(parse_size("1.5 GiB"), Ok(3 << 29));
        assert_eq!(parse_size("4096"), Ok(4096));
        for bad in ["", "M", "0", "-1G", "12X", "1e3", "nan"] {
            assert!(parse_size(bad).is_err(), "{bad}");
        }
    }
}
