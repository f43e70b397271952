//! The timing loop.

use std::time::{Duration, Instant};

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
    pub fn run(mut self, rounds: u32) -> Vec<(Label, f64)> {
        for _ in 0..rounds.max(1) {
            for entry in &mut self.entries {
                let start = Instant::now();
                (entry.job)();
                entry.best = entry.best.min(start.elapsed());
            }
        }
        let per_operation = |entry: Entry<Label>| {
            let nanoseconds = entry.best.as_nanos() as f64;
            (entry.label, nanoseconds / entry.operations.max(1) as f64)
        };
        self.entries.into_iter().map(per_operation).collect()
    }
}
