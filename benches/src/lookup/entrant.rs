//! The contenders by name.

use std::path::Path;

use anyhow::{Result, bail};

use super::contender::{Contender, Load};
use super::ours;
use super::peers::lexindex::Lexindex;
use super::peers::{self, fcsd, fst, hashbrown, rsmarisa};
use super::trial::{self, Trial};
use crate::harness::Terms;

type Build = Box<dyn Fn(&Terms) -> Result<Vec<u8>>>;
type Open = for<'a> fn(&Path, Load, &'a Terms) -> Result<Box<dyn Trial + 'a>>;

pub struct Entrant {
    pub name: String,
    pub is_peer: bool,
    /// `None` for one that has no file, and is made from the list at opening.
    pub build: Option<Build>,
    pub open: Open,
}

impl Entrant {
    pub fn named(name: &str) -> Result<Entrant> {
        if let Some(options) = ours::options(name)? {
            let build = move |terms: &Terms| ours::build(&options, terms);
            let mut entrant = Entrant::new::<dictc::Dictionary>(name, build);
            entrant.is_peer = false;
            return Ok(entrant);
        }
        Ok(match name {
            "fst" => Entrant::new::<fst::Fst>(name, fst::build),
            "lexindex" => Entrant::new::<Lexindex<false>>(name, peers::lexindex::build),
            "lexindex-routed" => Entrant::new::<Lexindex<true>>(name, peers::lexindex::build),
            "rsmarisa" => Entrant::new::<rsmarisa::Marisa>(name, rsmarisa::build),
            "fcsd" => Entrant::new::<fcsd::Fcsd>(name, fcsd::build),
            "hashbrown" => Entrant {
                name: name.into(),
                is_peer: true,
                build: None,
                open: |_, _, list| hashbrown::open(list),
            },
            #[cfg(feature = "sstable")]
            "sstable" => Entrant::new::<peers::sstable::Sstable>(name, peers::sstable::build),
            #[cfg(not(feature = "sstable"))]
            "sstable" => bail!("sstable needs a build with `--features sstable`"),
            _ => bail!("no contender is called `{name}`; --help lists them"),
        })
    }

    /// Every layout and coding, and every peer that is compiled in.
    pub fn defaults() -> Vec<&'static str> {
        let mut names = vec!["front", "front:huffman", "front:plain", "front:plain:8"];
        names.push("front:hash");
        names.extend(["louds", "louds:huffman", "louds:plain"]);
        names.extend(["fst", "lexindex", "rsmarisa", "fcsd", "hashbrown"]);
        names.extend(cfg!(feature = "sstable").then_some("sstable"));
        names
    }

    fn new<C: Contender>(name: &str, build: impl Fn(&Terms) -> Result<Vec<u8>> + 'static) -> Self {
        Entrant {
            name: name.into(),
            is_peer: true,
            build: Some(Box::new(build)),
            open: |path, load, list| trial::open::<C>(path, load, list),
        }
    }
}
