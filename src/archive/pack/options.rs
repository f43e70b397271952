//! The choices that packing offers.

use std::collections::BTreeSet;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use age::secrecy::{ExposeSecret, SecretString};

use super::{Counted, Packer, Summary};
use crate::archive::block::MAX_VOCABULARY;
use crate::archive::envelope::Sink;
use crate::archive::frame::FrameWriter;
use crate::archive::stream::BlockWriter;
use crate::error::{Error, Result};
use crate::format::Coding;

/// How to pack. See [`Packer`] for an example.
#[derive(Clone, Debug)]
#[must_use]
pub struct PackOptions {
    coding: Coding,
    vocabulary: usize,
    password: Option<SecretString>,
    excluded: Vec<PathBuf>,
}

impl Default for PackOptions {
    fn default() -> Self {
        Self::new()
    }
}

impl PackOptions {
    /// The defaults: [`Coding::Multi`], and no encryption.
    pub fn new() -> Self {
        Self {
            coding: Coding::default(),
            vocabulary: MAX_VOCABULARY,
            password: None,
            excluded: Vec::new(),
        }
    }

    /// Sets the coding. [`Coding::Plain`] stores the bytes as they are.
    pub fn coding(self, coding: Coding) -> Self {
        Self { coding, ..self }
    }

    /// Limits the symbols of several bytes that [`Coding::Multi`] learns for a block.
    ///
    /// By default it learns as many as pay for themselves, up to a limit of its own.
    pub fn vocabulary(self, symbols: usize) -> Self {
        let vocabulary = symbols.min(MAX_VOCABULARY);
        Self { vocabulary, ..self }
    }

    /// Encrypts the archive, names included, in the passphrase mode of [age](https://age-encryption.org).
    pub fn password(self, password: &str) -> Self {
        let password = Some(password.into());
        Self { password, ..self }
    }

    /// Leaves out the file that is now at `path`, such as the archive itself, if a folder holds it.
    pub fn exclude(mut self, path: impl AsRef<Path>) -> Self {
        self.excluded.extend(fs::canonicalize(path));
        self
    }

    /// Starts an archive in `out`, which need not be buffered.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidOptions`] for an empty password, and [`Error::Io`] if `out` fails.
    pub fn start<W: Write>(self, out: W) -> Result<Packer<W>> {
        if (self.password.as_ref()).is_some_and(|password| password.expose_secret().is_empty()) {
            return Err(Error::invalid_options("the password is empty"));
        }
        let frames = FrameWriter::new(Sink::new(Counted::new(out), self.password)?);
        Ok(Packer {
            blocks: BlockWriter::new(frames, self.coding, self.vocabulary),
            excluded: self.excluded,
            names: BTreeSet::new(),
            summary: Summary::default(),
        })
    }
}
