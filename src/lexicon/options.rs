//! The options for a lexicon's new segments, and the part of them that its folder keeps.

use std::num::NonZeroU32;

use serde::{Deserialize, Serialize};

use super::Lexicon;
use crate::builder::Options;
use crate::error::{Error, Result};
use crate::format::{Coding, Layout};

/// The [`Options`] that shape new segments.
#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct KeptOptions {
    layout: Layout,
    coding: Coding,
    block_size: Option<NonZeroU32>,
    hash_index: bool,
    infix_index: bool,
    typo_index: bool,
}

impl From<&Options> for KeptOptions {
    fn from(options: &Options) -> Self {
        Self {
            layout: options.layout,
            coding: options.coding,
            block_size: options.block_size.and_then(NonZeroU32::new),
            hash_index: options.hash_index,
            infix_index: options.infix_index,
            typo_index: options.typo_index,
        }
    }
}

impl From<KeptOptions> for Options {
    fn from(kept: KeptOptions) -> Self {
        Self {
            coding: kept.coding,
            block_size: kept.block_size.map(u32::from),
            hash_index: kept.hash_index,
            infix_index: kept.infix_index,
            typo_index: kept.typo_index,
            ..Self::new(kept.layout)
        }
    }
}

/// These tell of the segments to come. Older ones stay as they are until they are merged.
impl Lexicon {
    /// The options that the folder keeps, or that were set since.
    pub fn options(&self) -> Options {
        let writer = self.writer.as_ref();
        writer.map_or_else(|| self.state.options.into(), |it| it.options.clone())
    }

    /// Sets the options for the segments written from now on. Start from [`options`](Self::options)
    /// to change only some.
    ///
    /// With the next commit, the folder keeps the layout, coding, block size and indexes. A kept
    /// block size ends with the front layout.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidOptions`] if they cannot be met, or have columns.
    pub fn set_options(&mut self, mut options: Options) -> Result<()> {
        if options.layout != Layout::Front && options.block_size == self.options().block_size {
            options.block_size = None;
        }
        options.check()?;
        if !options.columns.is_empty() {
            return Err(Error::invalid_options("a lexicon holds no values"));
        }
        let kept = (&options).into();
        self.change(|writer, _| {
            writer.set_options(options);
            Ok(())
        })?;
        self.state.options = kept;
        Ok(())
    }

    /// How the terms are arranged.
    pub fn layout(&self) -> Layout {
        self.state.options.layout
    }

    /// How their bytes are stored.
    pub fn coding(&self) -> Coding {
        self.state.options.coding
    }

    /// The number of terms in a block, unless the builder chooses.
    pub fn block_size(&self) -> Option<u32> {
        self.state.options.block_size.map(u32::from)
    }

    /// Whether [`Options::hash_index`] is set. All segments but the oldest have one anyway.
    pub fn has_hash_index(&self) -> bool {
        self.state.options.hash_index
    }

    /// Whether [`Options::infix_index`] is set.
    pub fn has_infix_index(&self) -> bool {
        self.state.options.infix_index
    }

    /// Whether [`Options::typo_index`] is set.
    pub fn has_typo_index(&self) -> bool {
        self.state.options.typo_index
    }
}
