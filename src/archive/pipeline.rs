//! Jobs that run on threads of their own while more are being read.
//!
//! [`threads::map_in_order`] needs all its jobs at the start, which a stream does not have.

use std::collections::VecDeque;
use std::io;
use std::panic::resume_unwind;
use std::thread::{self, JoinHandle};

use crate::threads;

/// What the running jobs may hold together, however many cores there are.
const MEMORY: usize = 192 << 20;

/// A queue of running jobs, whose results leave in the order of entry.
pub(super) struct Pipeline<T> {
    running: VecDeque<JoinHandle<T>>,
    capacity: usize,
}

impl<T: Send + 'static> Pipeline<T> {
    /// A pipeline for jobs that each need up to `job_memory` bytes.
    pub(super) fn new(job_memory: usize) -> Self {
        Self {
            running: VecDeque::new(),
            // The spare job keeps every core busy while a result is being taken.
            capacity: (threads::count() + 1).min(MEMORY / job_memory),
        }
    }

    pub(super) fn is_full(&self) -> bool {
        self.running.len() >= self.capacity
    }

    pub(super) fn push(&mut self, job: impl FnOnce() -> T + Send + 'static) -> io::Result<()> {
        self.running.push_back(thread::Builder::new().spawn(job)?);
        Ok(())
    }

    /// Waits for the oldest job.
    pub(super) fn pop(&mut self) -> Option<T> {
        let result = self.running.pop_front()?.join();
        Some(result.unwrap_or_else(|panic| resume_unwind(panic)))
    }
}

impl<T> Drop for Pipeline<T> {
    fn drop(&mut self) {
        self.running.drain(..).for_each(|job| drop(job.join()));
    }
}
