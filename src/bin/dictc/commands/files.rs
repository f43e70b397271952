//! What `build` and `add` share: reading the terms of the files that a user names.

use std::fs::{self, File};
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use indicatif::ProgressBar;

use crate::destination::{input_name, is_standard_stream};
use crate::{output, progress};

pub struct Files<'a> {
    paths: &'a [PathBuf],
    /// A pipe has no length.
    total_len: Option<u64>,
}

/// The file being read.
pub struct Current<'a> {
    pub path: &'a Path,
    bar: &'a ProgressBar,
}

impl Current<'_> {
    pub fn note(&self, note: &str) {
        let name = input_name(self.path);
        (self.bar).suspend(|| output::note(format_args!("{name}: {note}")));
    }
}

impl<'a> Files<'a> {
    /// Checks every file before any is read.
    pub fn check(paths: &'a [PathBuf]) -> Result<Self> {
        let mut total_len = Some(0);
        for path in paths {
            let metadata = (!is_standard_stream(path)).then(|| fs::metadata(path));
            let metadata = metadata.transpose().with_context(|| input_name(path))?;
            ensure!(
                !path.is_dir(),
                "{} is a folder; name the files in it",
                input_name(path)
            );
            let len = metadata
                .filter(|file| file.is_file())
                .map(|file| file.len());
            total_len = total_len.zip(len).map(|(total, len)| total + len);
        }
        Ok(Self { paths, total_len })
    }

    /// Hands `read` each file in turn, shows the progress, and names the file in an error.
    pub fn for_each(
        &self,
        mut read: impl FnMut(&mut dyn Read, &Current) -> Result<()>,
    ) -> Result<()> {
        let has_stdin = self.paths.iter().any(|path| is_standard_stream(path));
        let bar = &if has_stdin && io::stdin().is_terminal() {
            output::note("type a term on each line, and Ctrl-D to finish");
            ProgressBar::hidden()
        } else {
            progress::bytes("Reading", self.total_len)
        };
        for path in self.paths {
            let file: Box<dyn Read> = if is_standard_stream(path) {
                Box::new(io::stdin())
            } else {
                Box::new(File::open(path).with_context(|| input_name(path))?)
            };
            read(&mut bar.wrap_read(file), &Current { path, bar })
                .with_context(|| input_name(path))?;
        }
        Ok(())
    }
}
