//! A dictionary or a lexicon, for the commands that search either.

use std::io;
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};
use dictc::remote::Address;
use dictc::{Builder, Coding, Dictionary, Error, Lexicon, OpenOptions, Options};
use tempfile::NamedTempFile;

use crate::interrupt::Cleanup;
use crate::reader::Reader;

pub enum Opened {
    File(Dictionary),
    Folder(Box<Lexicon>),
}

/// Runs the same code on either, since their searches have the same names.
macro_rules! with_terms {
    ($opened:expr, |$terms:ident| $body:expr) => {
        match $opened {
            $crate::opened::Opened::File($terms) => $body,
            $crate::opened::Opened::Folder($terms) => $body,
        }
    };
}

pub(crate) use with_terms;

impl Opened {
    pub fn at(path: &Path, checksum: bool) -> Result<Self> {
        match path.is_dir() {
            true => Ok(Self::Folder(Box::new(read_lexicon(path, checksum)?))),
            false => open_file(path, checksum).map(Self::File),
        }
    }

    /// A lexicon becomes a dictionary in a temporary file, with its IDs in a column `id`.
    pub fn into_dictionary(self, resources: Options) -> Result<Dictionary> {
        let lexicon = match self {
            Self::File(dict) => return Ok(dict),
            Self::Folder(lexicon) => lexicon,
        };
        let quickest = (resources.coding(Coding::Plain).hash_index(false))
            .infix_index(false)
            .typo_index(false);
        let (mut builder, mut terms) = (
            Builder::with_options(quickest.column("id"))?,
            lexicon.stream(),
        );
        while let Some((id, term)) = terms.next() {
            builder.insert_with_values(term, &[id])?;
        }
        let (mut file, _cleanup) = Cleanup::register(NamedTempFile::new, NamedTempFile::path)
            .context("cannot make a temporary file")?;
        builder
            .write_to(&mut file)
            .context("cannot write a temporary file")?;
        Ok(Dictionary::open(&file)?)
    }

    pub fn reader(&self) -> &dyn Reader {
        match self {
            Self::File(dict) => dict,
            Self::Folder(lexicon) => &**lexicon,
        }
    }
}

pub fn open_file(path: &Path, checksum: bool) -> Result<Dictionary> {
    if let Some(address) = Address::parse(&path.to_string_lossy()) {
        bail!(
            "{address}: this command needs the whole file, so download it first; only id, lookup \
             and list take a URL"
        );
    }
    OpenOptions::new()
        .checksum(checksum)
        .open(path)
        .map_err(|error| match error {
            Error::File { .. } => error.into(),
            _ => anyhow::Error::new(error).context(path.display().to_string()),
        })
}

pub fn read_lexicon(folder: &Path, checksum: bool) -> Result<Lexicon> {
    let opened = OpenOptions::new().checksum(checksum).open_lexicon(folder);
    opened.map_err(|error| explain(error, folder))
}

/// Opens the lexicon at `folder` for writing. Unless it `must_exist`, it is made if missing.
pub fn write_lexicon(folder: &Path, must_exist: bool) -> Result<Lexicon> {
    ensure!(
        !folder.is_file(),
        "{0} is a file, and only a lexicon can change; `dictc add {0} -d FOLDER` starts one with \
         the same IDs",
        folder.display()
    );
    if let Some(address) = Address::parse(&folder.to_string_lossy()) {
        bail!("{address}: a lexicon is a folder on this machine");
    }
    if must_exist {
        read_lexicon(folder, false)?;
    }
    Lexicon::open_writer(folder).map_err(|error| explain(error, folder))
}

fn explain(error: Error, folder: &Path) -> anyhow::Error {
    match error {
        // The system's own errors have a code.
        Error::File { error, .. }
            if error.kind() == io::ErrorKind::NotFound && error.raw_os_error().is_none() =>
        {
            anyhow!(
                "{} is a folder, not a dictionary, and holds no lexicon",
                folder.display()
            )
        }
        Error::NewerVersion { .. } => {
            anyhow::Error::new(error).context(folder.display().to_string())
        }
        _ => error.into(),
    }
}
