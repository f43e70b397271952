//! Finding and opening the dictionary that a command reads.

use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result, bail, ensure};
use dictc::remote::Address;
use dictc::{Dictionary, Error, OpenOptions};

use crate::reader::Reader;

pub const EXTENSION: &str = "dictc";

#[derive(clap::Args)]
pub struct Source {
    /// The dictionary; for id, lookup and list also an s3:// or https:// URL [default: $DICTC_FILE, or else the only *.dictc in the current folder]
    #[arg(short, long, value_name = "FILE")]
    dictionary: Option<PathBuf>,

    /// Skip the checksum on opening
    #[arg(long)]
    no_verify: bool,
}

impl Source {
    pub fn open(&self) -> Result<Dictionary> {
        self.open_path(&self.path()?)
    }

    /// Like `open`, but also takes a URL.
    pub fn reader(&self) -> Result<Box<dyn Reader>> {
        let path = self.path()?;
        match Address::parse(&path.to_string_lossy()) {
            None => Ok(Box::new(self.open_path(&path)?)),
            #[cfg(feature = "remote")]
            Some(address) => crate::remote::open(address),
            #[cfg(not(feature = "remote"))]
            Some(address) => bail!(
                "{address}: this build of dictc reads no URLs; download the file, or install \
                 dictc with `--features remote`"
            ),
        }
    }

    pub fn open_path(&self, path: &Path) -> Result<Dictionary> {
        open(path, !self.no_verify)
    }

    pub fn path(&self) -> Result<PathBuf> {
        let from_environment = || env::var_os("DICTC_FILE").filter(|path| !path.is_empty());
        match self
            .dictionary
            .clone()
            .or_else(|| from_environment().map(PathBuf::from))
        {
            Some(path) => Ok(path),
            None => only_dictionary_here(),
        }
    }
}

pub fn open(path: &Path, checksum: bool) -> Result<Dictionary> {
    if let Some(address) = Address::parse(&path.to_string_lossy()) {
        bail!(
            "{address}: this command needs the whole file, so download it first; only id, lookup \
             and list take a URL"
        );
    }
    ensure!(
        !path.is_dir(),
        "{} is a folder, not a dictionary",
        path.display()
    );
    OpenOptions::new()
        .checksum(checksum)
        .open(path)
        .map_err(|error| match error {
            Error::File { .. } => error.into(),
            _ => anyhow::Error::new(error).context(path.display().to_string()),
        })
}

fn only_dictionary_here() -> Result<PathBuf> {
    let mut found = Vec::new();
    for entry in fs::read_dir(".").context("cannot list the current folder")? {
        let path = PathBuf::from(entry?.file_name());
        // As in a shell, `*` matches no hidden file. macOS leaves a `._` twin on foreign disks.
        let is_hidden = path.as_os_str().as_encoded_bytes().starts_with(b".");
        if path.extension() == Some(EXTENSION.as_ref()) && !is_hidden && path.is_file() {
            found.push(path);
        }
    }
    found.sort();
    match &found[..] {
        [only] => Ok(only.clone()),
        [] => bail!(
            "there is no dictionary (*.dictc) in the current folder; name one with -d FILE or \
             $DICTC_FILE, or make one with `dictc build`"
        ),
        several => {
            let names: Vec<_> = several.iter().map(|path| path.to_string_lossy()).collect();
            bail!(
                "there are several dictionaries in the current folder: {}; pick one with -d FILE \
                 or $DICTC_FILE",
                names.join(", ")
            )
        }
    }
}
