//! Other people's automata.

use std::cell::Cell;

use dictc::Regex;
use fastrand::Rng;
use fst::automaton::{AlwaysMatch, Automaton, Str, Subsequence};

use crate::automata::assert_finds;
use crate::common::*;

/// A random automaton over [`BYTES`], in which state 0 is dead and the end of a term is an input.
struct Table {
    next: Vec<[usize; 256]>,
    at_end: Vec<Option<usize>>,
}

impl Automaton for Table {
    type State = usize;

    fn start(&self) -> usize {
        1
    }

    fn is_match(&self, state: &usize) -> bool {
        state % 2 == 1
    }

    fn can_match(&self, state: &usize) -> bool {
        *state != 0
    }

    fn accept(&self, state: &usize, byte: u8) -> usize {
        self.next[*state][usize::from(byte)]
    }

    fn accept_eof(&self, state: &usize) -> Option<usize> {
        self.at_end[*state]
    }
}

#[test]
fn any_automaton_matches_a_scan() {
    const STATES: usize = 5;
    let mut rng = Rng::with_seed(4);
    for count in [0, 1, 30, 3000] {
        let terms = random_terms(&mut rng, BYTES, 7, count);
        let dicts = in_every_variant(&terms);
        for _ in 0..40 {
            let mut table = Table {
                next: vec![[0; 256]; STATES],
                at_end: vec![None; STATES],
            };
            for state in 1..STATES {
                table.at_end[state] = rng.bool().then(|| rng.usize(..STATES));
                for _ in 0..rng.usize(..8) {
                    let byte = rng.choice(BYTES).unwrap()[0];
                    table.next[state][usize::from(byte)] = rng.usize(..STATES);
                }
            }
            let expected = scan(&terms, |term| {
                let state = term
                    .iter()
                    .fold(1, |state, &byte| table.accept(&state, byte));
                table.is_match(&table.at_end[state].unwrap_or(state))
            });
            for dict in &dicts {
                assert_eq!(collect(dict.search(&table)), expected);
            }
        }
    }
}

#[test]
fn the_automata_of_fst_work() {
    let terms = ["", "atom", "automata", "automate", "tome"];
    assert_finds(&terms, AlwaysMatch, &terms);
    assert_finds(&terms, AlwaysMatch.complement(), &[]);
    assert_finds(
        &terms,
        Str::new("").union(Subsequence::new("oe")),
        &["", "automate", "tome"],
    );
    assert_finds(
        &terms,
        Regex::new("a.*").unwrap().complement(),
        &["", "tome"],
    );
}

/// Counts the steps that an automaton is asked to take.
struct Counting<A>(A, Cell<u32>);

impl<A: Automaton> Automaton for Counting<A> {
    type State = A::State;

    fn start(&self) -> A::State {
        self.0.start()
    }

    fn is_match(&self, state: &A::State) -> bool {
        self.0.is_match(state)
    }

    fn can_match(&self, state: &A::State) -> bool {
        self.0.can_match(state)
    }

    fn accept(&self, state: &A::State, byte: u8) -> A::State {
        self.1.set(self.1.get() + 1);
        self.0.accept(state, byte)
    }
}

#[test]
fn what_cannot_match_is_skipped() {
    let terms: Vec<String> = (0..20_000).map(|n| format!("{n:05}")).collect();
    for dict in in_every_variant(&terms) {
        let counting = Counting(Regex::new("[01]777[0-4]").unwrap(), Cell::new(0));
        assert_eq!(dict.search(&counting).count(), 10);
        assert!(counting.1.get() < 4000, "{} steps", counting.1.get());
    }
}
