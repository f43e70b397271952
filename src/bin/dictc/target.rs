//! What `build` and `merge` share: writing a dictionary to its file.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use dictc::Builder;

use crate::destination::{self, Destination, Staged};
use crate::output::{self, counted};
use crate::shape::Shape;
use crate::{input, progress};

#[derive(clap::Args)]
#[command(next_help_heading = "Dictionary")]
pub struct Target {
    #[command(flatten)]
    pub shape: Shape,

    /// Replace a file even if it is not a dictionary
    #[arg(short = 'y', long)]
    force: bool,
}

impl Target {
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
