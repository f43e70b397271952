//! The archive commands against `gzip -6` and `zstd -3`, and single against multi-byte symbols.
//!
//! Every time is that of a whole run of a command, from file to file.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use dictc::Coding;
use dictc::archive::PackOptions;

use crate::harness::{Figures, Race};

#[derive(clap::Args)]
pub struct Args {
    /// Files of running text
    #[arg(required = true)]
    texts: Vec<PathBuf>,
    /// The dictc command
    #[arg(long, default_value = "target/release/dictc")]
    dictc: PathBuf,
    /// The word to search for
    #[arg(long, default_value = "Milton")]
    word: String,
    /// Rounds; each figure is the best of them
    #[arg(short, long, default_value_t = 5)]
    rounds: u32,
    /// Instead of racing, print sizes by length of text and size of vocabulary
    #[arg(long)]
    sizes: bool,
}

pub fn run(args: &Args) -> Result<()> {
    for path in &args.texts {
        let Ok(text) = fs::read(path) else {
            eprintln!("skipping {}: it cannot be read", path.display());
            continue;
        };
        let folder = tempfile::tempdir()?;
        let table = if args.sizes {
            sizes(&text, folder.path())?
        } else {
            race(args, &text, folder.path())?
        };
        println!("### {}\n\n{}", path.display(), table.markdown(""));
    }
    Ok(())
}

/// A command that runs in `folder`, with its standard output in a file there.
struct Step<'a> {
    folder: &'a Path,
    program: &'a OsStr,
    arguments: Vec<&'a str>,
    output: &'a str,
}

impl Step<'_> {
    fn run(&self) -> Result<()> {
        let status = Command::new(self.program)
            .args(&self.arguments)
            .current_dir(self.folder)
            .stdout(File::create(self.folder.join(self.output))?)
            .stderr(Stdio::null())
            .status()
            .with_context(|| format!("cannot run {:?}", self.program))?;
        ensure!(
            status.success(),
            "{:?} {:?} failed",
            self.program,
            self.arguments
        );
        Ok(())
    }

    fn result(&self) -> Result<Vec<u8>> {
        self.run()?;
        Ok(fs::read(self.folder.join(self.output))?)
    }
}

fn race(args: &Args, text: &[u8], folder: &Path) -> Result<Figures> {
    fs::write(folder.join("text"), text)?;
    let dictc = std::path::absolute(&args.dictc)?;
    let step = |program, arguments, output| Step {
        folder,
        program,
        arguments,
        output,
    };
    let word = args.word.as_str();

    // dictc syncs a file that it names, and the others do not, so all write to standard output.
    let ours = |coding| {
        let dictc = dictc.as_os_str();
        [
            step(
                dictc,
                vec!["pack", "text", "-o", "-", "--coding", coding],
                coding,
            ),
            step(dictc, vec!["unpack", coding, "-C", "-"], "unpacked"),
            step(dictc, vec!["grep", word, coding], "found"),
        ]
    };
    let peer = |tool: &'static str, level, grep: &'static str, packed| {
        [
            step(tool.as_ref(), vec![level, "-c", "text"], packed),
            step(tool.as_ref(), vec!["-dc", packed], "unpacked"),
            step(grep.as_ref(), vec!["-anF", word, packed], "found"),
        ]
    };
    let contenders = [
        ("huffman", ours("huffman")),
        ("multi", ours("multi")),
        ("gzip -6", peer("gzip", "-6", "zgrep", "text.gz")),
        ("zstd -3", peer("zstd", "-3", "zstdgrep", "text.zst")),
    ];

    let holds_word = |line: &[u8]| String::from_utf8_lossy(line).contains(word);
    let lines = (1..).zip(text.split(|&byte| byte == b'\n'));
    let expected: Vec<u64> = lines.filter(|it| holds_word(it.1)).map(|it| it.0).collect();

    let (mut figures, mut race) = (Figures::default(), Race::new());
    for (name, steps @ [pack, unpack, grep]) in &contenders {
        figures.record("", name, "size", pack.result()?.len() as f64, "bytes");
        ensure!(unpack.result()? == text, "{name} changed the text");
        ensure!(
            line_numbers(&grep.result()?) == expected,
            "{name} found other lines"
        );
        for (measure, step) in ["pack", "unpack", "grep"].into_iter().zip(steps) {
            race.enter((name, measure), 1, || step.run().expect("it ran before"));
        }
    }
    for ((name, measure), nanoseconds) in race.run(args.rounds) {
        figures.record("", name, measure, nanoseconds / 1e6, "ms");
    }
    Ok(figures)
}

/// The distinct line numbers in grep's output, where each is the first field that is a number.
fn line_numbers(output: &[u8]) -> Vec<u64> {
    let output = String::from_utf8_lossy(output);
    let number = |line: &str| line.split(':').find_map(|field| field.parse().ok());
    let mut numbers: Vec<_> = output.lines().filter_map(number).collect();
    numbers.dedup();
    numbers
}

/// Whole archives of the first 1 kB, 10 kB and so on of `text`, as shares of their input.
fn sizes(text: &[u8], folder: &Path) -> Result<Figures> {
    let limited = |symbols| PackOptions::new().vocabulary(symbols);
    let codings = [
        ("huffman", PackOptions::new().coding(Coding::Huffman)),
        ("256", limited(256)),
        ("1,024", limited(1024)),
        ("4,096", limited(4096)),
        ("multi", PackOptions::new()),
    ];
    let mut figures = Figures::default();
    let powers = std::iter::successors(Some(1000), |len| Some(len * 10));
    for len in powers
        .take_while(|&len| len < text.len())
        .chain([text.len()])
    {
        let part = &text[..len];
        let row = format!("{} kB", len / 1000);
        let mut record =
            |name, size| figures.record("", &row, name, 100.0 * size / len as f64, "%");
        for (name, options) in &codings {
            let packer = options.clone().start(std::io::sink())?;
            record(
                name,
                packer.add_stream("text", part)?.finish()?.packed_size() as f64,
            );
        }
        fs::write(folder.join("text"), part)?;
        for (name, tool, level) in [("gzip -6", "gzip", "-6"), ("zstd -3", "zstd", "-3")] {
            let (program, arguments) = (tool.as_ref(), vec![level, "-c", "text"]);
            let step = Step {
                folder,
                program,
                arguments,
                output: "packed",
            };
            record(name, step.result()?.len() as f64);
        }
    }
    Ok(figures)
}
