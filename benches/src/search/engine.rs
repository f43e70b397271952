//! The contenders of the search suite.

use std::hash::{DefaultHasher, Hash, Hasher};

use anyhow::{Context, Result, bail};
use dictc::{Dictionary, Merge, Options};
use fst::raw::{Builder, Fst, OpBuilder};
use fst::{Automaton, IntoStreamer, Streamer};

use super::queries::Query;
use crate::harness::Terms;
use crate::lookup::ours;

pub enum Engine<'a> {
    Ours(Dictionary, Options),
    /// A map to ranks, or else a set.
    Fst {
        fst: Fst<Vec<u8>>,
        ranks: bool,
    },
    /// The oracle.
    Sorted(&'a Terms),
}

impl Engine<'_> {
    pub fn build(name: &str, terms: &Terms) -> Result<Engine<'static>> {
        if let "fst" | "fst-set" = name {
            let (mut builder, ranks) = (Builder::memory(), name == "fst");
            for (rank, term) in (0..).zip(&terms.bytes) {
                add_to_fst(&mut builder, term, ranks.then_some(rank))?;
            }
            return Ok(Engine::Fst {
                fst: builder.into_fst(),
                ranks,
            });
        }
        let options =
            ours::options(name)?.with_context(|| format!("no contender is called {name}"))?;
        Ok(Engine::Ours(
            Dictionary::from_bytes(ours::build(&options, terms)?)?,
            options,
        ))
    }

    pub fn gives_ids(&self) -> bool {
        !matches!(self, Engine::Fst { ranks: false, .. })
    }

    pub fn as_bytes(&self) -> &[u8] {
        match self {
            Engine::Ours(dict, _) => dict.as_bytes(),
            Engine::Fst { fst, .. } => fst.as_bytes(),
            Engine::Sorted(_) => &[],
        }
    }

    pub fn search(&self, query: &Query, answer: impl FnMut(u64, &[u8])) {
        match query {
            Query::Prefix(prefix) => self.scan(prefix, answer),
            Query::Fuzzy(fuzzy) => self.run(fuzzy, answer),
            Query::Regex(regex) => self.run(&**regex, answer),
        }
    }

    fn scan(&self, prefix: &[u8], mut answer: impl FnMut(u64, &[u8])) {
        match self {
            Engine::Ours(dict, _) => {
                let mut stream = dict.prefix(prefix);
                while let Some((id, term)) = stream.next() {
                    answer(id, term);
                }
            }
            // A range is quicker in fst than the automaton for a prefix. UTF-8 has no 0xFF.
            Engine::Fst { fst, .. } if !prefix.is_empty() => {
                drain(
                    fst.range()
                        .ge(prefix)
                        .lt([prefix, &[0xFF]].concat())
                        .into_stream(),
                    answer,
                );
            }
            Engine::Fst { fst, .. } => drain(fst.stream(), answer),
            Engine::Sorted(terms) => {
                let start = terms.bytes.partition_point(|&term| term < prefix);
                let found = terms.bytes[start..]
                    .iter()
                    .take_while(|term| term.starts_with(prefix));
                (start as u64..)
                    .zip(found)
                    .for_each(|(id, term)| answer(id, term));
            }
        }
    }

    fn run(&self, automaton: impl Automaton, mut answer: impl FnMut(u64, &[u8])) {
        match self {
            Engine::Ours(dict, _) => {
                let mut matches = dict.search(automaton);
                while let Some((id, term)) = matches.next() {
                    answer(id, term);
                }
            }
            Engine::Fst { fst, .. } => drain(fst.search(automaton).into_stream(), answer),
            Engine::Sorted(terms) => {
                let step = |state, &byte| {
                    Some(automaton.accept(&state, byte)).filter(|s| automaton.can_match(s))
                };
                for (id, term) in (0..).zip(&terms.bytes) {
                    if term
                        .iter()
                        .try_fold(automaton.start(), step)
                        .is_some_and(|s| automaton.is_match(&s))
                    {
                        answer(id, term);
                    }
                }
            }
        }
    }

    /// The bytes of the union of engines of one kind. Ours makes its ID maps too.
    pub fn merge(inputs: &[Engine]) -> Result<Vec<u8>> {
        let (mut dictionaries, mut fsts) = (Vec::new(), OpBuilder::new());
        for input in inputs {
            match input {
                Engine::Ours(dict, _) => dictionaries.push(dict),
                Engine::Fst { fst, .. } => fsts.push(fst),
                Engine::Sorted(_) => {}
            }
        }
        match inputs.first() {
            Some(Engine::Ours(_, options)) => {
                Ok(Merge::new(dictionaries).run(options.clone())?.0.finish()?)
            }
            Some(Engine::Fst { ranks, .. }) => {
                let (mut union, mut builder, mut next_ranks) =
                    (fsts.union(), Builder::memory(), 0..);
                while let Some((term, _)) = union.next() {
                    add_to_fst(&mut builder, term, next_ranks.next().filter(|_| *ranks))?;
                }
                Ok(builder.into_inner()?)
            }
            _ => bail!("there is nothing to merge"),
        }
    }
}

fn add_to_fst(builder: &mut Builder<Vec<u8>>, term: &[u8], rank: Option<u64>) -> fst::Result<()> {
    match rank {
        Some(rank) => builder.insert(term, rank),
        None => builder.add(term),
    }
}

fn drain<A: Automaton>(mut stream: fst::raw::Stream<A>, mut answer: impl FnMut(u64, &[u8])) {
    while let Some((term, rank)) = stream.next() {
        answer(rank.value(), term);
    }
}

/// Stands for a sequence of answers.
#[derive(Default)]
pub struct Digest {
    ids: DefaultHasher,
    terms: DefaultHasher,
}

impl Digest {
    pub fn add(&mut self, id: u64, term: &[u8]) {
        id.hash(&mut self.ids);
        term.hash(&mut self.terms);
    }

    pub fn agrees_with(&self, other: &Digest, on_ids: bool) -> bool {
        self.terms.finish() == other.terms.finish()
            && (!on_ids || self.ids.finish() == other.ids.finish())
    }
}
