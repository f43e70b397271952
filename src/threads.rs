//! Parallel work, with results that do not depend on the number of threads.

use std::num::NonZeroUsize;
use std::sync::mpsc::sync_channel;
use std::thread;

use once_cell::race::OnceNonZeroUsize;

/// The number of cores that this process may use.
pub(crate) fn count() -> usize {
    static COUNT: OnceNonZeroUsize = OnceNonZeroUsize::new();
    let ask = || thread::available_parallelism().unwrap_or(NonZeroUsize::MIN);
    COUNT.get_or_init(ask).get()
}

/// Runs `work` on the job numbers `0..jobs`, and hands the results to `take` in order.
///
/// It uses up to `threads`, of which the caller's is one. Each holds at most two results at a
/// time. The first error of `take` ends the work.
pub(crate) fn map_in_order<T: Send, E>(
    threads: usize,
    jobs: usize,
    work: impl Fn(usize) -> T + Sync,
    mut take: impl FnMut(T) -> Result<(), E>,
) -> Result<(), E> {
    let threads = threads.min(jobs).max(1);
    let work = &work;
    thread::scope(|scope| {
        // This thread does the first share, and that of any thread that cannot be started.
        let spawn = |first: usize| {
            let (sender, receiver) = sync_channel(1);
            let share = move || {
                (first..jobs)
                    .step_by(threads)
                    .all(|job| sender.send(work(job)).is_ok())
            };
            thread::Builder::new()
                .spawn_scoped(scope, share)
                .ok()
                .map(|_| receiver)
        };
        let shares: Vec<_> = std::iter::once(None)
            .chain((1..threads).map(spawn))
            .collect();
        (0..jobs).try_for_each(|job| match &shares[job % threads] {
            Some(receiver) => take(receiver.recv().expect("a worker panicked")),
            None => take(work(job)),
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_come_in_order_until_the_first_error() {
        let mut seen = Vec::new();
        let take = |square| {
            seen.push(square);
            if square == 25 { Err("stop") } else { Ok(()) }
        };
        assert_eq!(map_in_order(3, 100, |job| job * job, take), Err("stop"));
        assert_eq!(seen, [0, 1, 4, 9, 16, 25]);
    }

    #[test]
    fn as_many_threads_work_as_are_allowed_and_the_first_is_the_callers() {
        for threads in [1, 2, 5] {
            let mut workers = std::collections::HashSet::from([thread::current().id()]);
            let take = |worker| {
                workers.insert(worker);
                Ok::<_, ()>(())
            };
            map_in_order(threads, 20, |_| thread::current().id(), take).unwrap();
            assert_eq!(workers.len(), threads);
        }
    }
}
