//! The timing loop.

use std::time::{Duration, Instant};

/// No further round starts once the jobs have had this long each, on average.
/// A job that takes so long evens out the machine's spells by itself.
const ENOUGH: Duration = Duration::from_millis(750);

/// Jobs timed in interleaved rounds: each runs once before any runs again, so a slow spell of
/// the machine falls on all alike. A job's figure is its best round.
pub struct Race<'a, Label> {
    entries: Vec<Entry<'a, Label>>,
}

struct Entry<'a, Label> {
    label: Label,
    operations: usize,
    job: Box<dyn FnMut() + 'a>,
    best: Duration,
}

impl<'a, Label> Race<'a, Label> {
    pub fn new() -> Self {
        let entries = Vec::new();
        Race { entries }
    }

    /// Adds a job that does `operations` operations each time it is called.
    pub fn enter(&mut self, label: Label, operations: usize, job: impl FnMut() + 'a) {
        self.entries.push(Entry {
            label,
            operations,
            job: Box::new(job),
            best: Duration::MAX,
        });
    }

    /// Returns each job's nanoseconds per operation, in the order of entry.
    pub fn run(self, rounds: u32) -> Vec<(Label, f64)> {
        self.run_within(rounds, Duration::MAX)
    }

    /// Like [`run`](Self::run), with fewer rounds if they are long.
    pub fn run_briefly(self, rounds: u32) -> Vec<(Label, f64)> {
        let limit = ENOUGH * self.entries.len() as u32;
        self.run_within(rounds, limit)
    }

    fn run_within(mut self, rounds: u32, limit: Duration) -> Vec<(Label, f64)> {
        let begun = Instant::now();
        for _ in 0..rounds.max(1) {
            for entry in &mut self.entries {
                let start = Instant::now();
                (entry.job)();
                entry.best = entry.best.min(start.elapsed());
            }
            if begun.elapsed() > limit {
                break;
            }
        }
        let per_operation = |entry: Entry<Label>| {
            let nanoseconds = entry.best.as_nanos() as f64;
            (entry.label, nanoseconds / entry.operations.max(1) as f64)
        };
        self.entries.into_iter().map(per_operation).collect()
    }
}
