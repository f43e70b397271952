//! The flags that shape a dictionary, or a lexicon's segments.

use std::str::FromStr;

use anyhow::{Result, ensure};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use dictc::{Coding, Layout, Lexicon, Options};

use crate::opened::{Opened, with_terms};

/// A flag that is left out changes nothing, since a lexicon may have kept it from before.
#[derive(clap::Args)]
#[command(next_help_heading = "Dictionary")]
pub struct Shape {
    /// Front-coded blocks, or a succinct trie that also has pointers [default: front]
    #[arg(long, value_parser = one_of(Layout::ALL, Layout::name))]
    pub layout: Option<Layout>,

    /// Terms per block of the front layout: more is smaller and slower [default: chosen]
    #[arg(short = 'k', value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    block_size: Option<u32>,

    /// Bytes as they are, Huffman codes for bytes, or for learned symbols [default: multi]
    #[arg(long, value_parser = one_of(Coding::ALL, Coding::name))]
    coding: Option<Coding>,

    /// Add about 1.5 bytes a term that make `id` several times faster for absent terms
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true", hide_possible_values = true)]
    hash_index: Option<bool>,

    /// Add an index, about as large as the terms, for searching from the middle of them
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true", hide_possible_values = true)]
    infix_index: Option<bool>,

    /// Add the terms spelled backwards, which makes `suggest` and `search --fuzzy` far quicker
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true", hide_possible_values = true)]
    typo_index: Option<bool>,

    /// What sorting and building may hold, such as 256M; the rest spills to $TMPDIR
    #[arg(long, value_name = "SIZE", default_value = "1G", value_parser = parse_size)]
    pub memory: usize,

    /// The most threads that sort and encode [default: one for each core]
    #[arg(long, value_name = "N", value_parser = parse_threads)]
    threads: Option<usize>,
}

impl Shape {
    /// Sets in `options` the flags that were given. `layout` is the one that they have.
    fn apply(&self, mut options: Options, layout: Layout) -> Result<Options> {
        fn set<T>(options: Options, flag: Option<T>, set: fn(Options, T) -> Options) -> Options {
            flag.into_iter().fold(options, set)
        }
        ensure!(
            self.block_size.is_none() || self.layout.unwrap_or(layout) == Layout::Front,
            "-k applies only to --layout front"
        );
        options = set(options, self.layout, Options::layout);
        options = set(options, self.block_size, Options::block_size);
        options = set(options, self.coding, Options::coding);
        options = set(options, self.hash_index, Options::hash_index);
        options = set(options, self.infix_index, Options::infix_index);
        options = set(options, self.typo_index, Options::typo_index);
        Ok(set(options, self.threads, Options::threads).memory(self.memory))
    }

    /// The options for a new file.
    pub fn options(&self) -> Result<Options> {
        self.apply(Options::default(), Layout::default())
    }

    pub fn apply_to(&self, lexicon: &mut Lexicon) -> Result<()> {
        Ok(lexicon.set_options(self.apply(lexicon.options(), lexicon.layout())?)?)
    }

    /// The flags of the indexes that `input` has and the output will not.
    pub fn dropped_indexes(&self, input: &Opened) -> impl Iterator<Item = &'static str> {
        let indexes = with_terms!(input, |input| [
            ("--hash-index", input.has_hash_index(), self.hash_index),
            ("--infix-index", input.has_infix_index(), self.infix_index),
            ("--typo-index", input.has_typo_index(), self.typo_index),
        ]);
        (indexes.into_iter()).filter_map(|(flag, had, has)| (had && has.is_none()).then_some(flag))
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
