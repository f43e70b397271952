//! Finding and opening the dictionary that a command reads.

use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result, bail};
use dictc::Lexicon;
use dictc::remote::Address;

use crate::opened::{Opened, open_file, read_lexicon, write_lexicon};
use crate::reader::{RankReader, Reader};

pub const EXTENSION: &str = "dictc";

#[derive(clap::Args)]
pub struct Source {
    /// The dictionary, or a lexicon's folder; for id, lookup and list also an s3:// or https:// URL [default: $DICTC_FILE, or else the only *.dictc in the current folder]
    #[arg(short, long, value_name = "FILE")]
    dictionary: Option<PathBuf>,

    /// Skip the checksum on opening
    #[arg(long)]
    no_verify: bool,
}

impl Source {
    pub fn open(&self) -> Result<Opened> {
        self.open_path(&self.path()?)
    }

    /// Like `open`, but also takes a URL.
    pub fn reader(&self) -> Result<Box<dyn Reader>> {
        Ok(match self.lexicon()? {
            Some(lexicon) => Box::new(lexicon),
            None => self.file_or_url()?,
        })
    }

    /// `None` unless it is a folder.
    pub fn lexicon(&self) -> Result<Option<Lexicon>> {
        let folder = Some(self.path()?).filter(|path| path.is_dir());
        folder
            .map(|it| read_lexicon(&it, !self.no_verify))
            .transpose()
    }

    pub fn file_or_url(&self) -> Result<Box<dyn RankReader>> {
        let path = self.path()?;
        match Address::parse(&path.to_string_lossy()) {
            None => Ok(Box::new(open_file(&path, !self.no_verify)?)),
            #[cfg(feature = "remote")]
            Some(address) => crate::remote::open(address),
            #[cfg(not(feature = "remote"))]
            Some(address) => bail!(
                "{address}: this build of dictc reads no URLs; download the file, or install \
                 dictc with `--features remote`"
            ),
        }
    }

    pub fn open_path(&self, path: &Path) -> Result<Opened> {
        Opened::at(path, !self.no_verify)
    }

    /// The same path, as a lexicon to change.
    pub fn folder(&self) -> Folder {
        let dictionary = self.dictionary.clone();
        Folder { dictionary }
    }

    pub fn path(&self) -> Result<PathBuf> {
        named(&self.dictionary).map_or_else(only_dictionary_here, Ok)
    }
}

#[derive(clap::Args)]
pub struct Folder {
    /// The lexicon [default: $DICTC_FILE]
    #[arg(short, long, value_name = "FOLDER")]
    dictionary: Option<PathBuf>,
}

impl Folder {
    pub fn path(&self) -> Result<PathBuf> {
        named(&self.dictionary).context("name the lexicon's folder with -d FOLDER or $DICTC_FILE")
    }

    pub fn open(&self) -> Result<Lexicon> {
        write_lexicon(&self.path()?, true)
    }

    pub fn open_or_make(&self) -> Result<Lexicon> {
        write_lexicon(&self.path()?, false)
    }
}

fn named(flag: &Option<PathBuf>) -> Option<PathBuf> {
    let from_environment = || env::var_os("DICTC_FILE").filter(|path| !path.is_empty());
    flag.clone()
        .or_else(|| from_environment().map(PathBuf::from))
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
